const place = document.getElementById("api-reference");
SwaggerUIBundle({
  domNode: place,
  url: place.dataset.schema,
  validatorUrl: null,
  syntaxHighlight: false,
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = place.dataset.csrf;
    return request;
  },
});

// Swagger UI draws its lists of choices without a name for screen readers.
new MutationObserver(() => {
  for (const list of place.querySelectorAll("[data-param-name] select:not([aria-label])")) {
    list.setAttribute("aria-label", list.closest("[data-param-name]").dataset.paramName);
  }
}).observe(place, { childList: true, subtree: true });
