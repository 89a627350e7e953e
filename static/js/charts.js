// Draws the figures on a page. Plotly is large, so only pages with a figure load it.

const CONFIG = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
};
const LAYOUT = {
  margin: { l: 60, r: 20, t: 36, b: 44 },
  font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#374151" },
  legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
  hovermode: "closest",
};

function draw(figure) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  return Plotly.newPlot(figure.querySelector("div"), data, { ...LAYOUT, ...layout }, CONFIG);
}

// A figure in a closed section has no width, so each is drawn when it first gets one.
function drawWhenShown(figures) {
  const observer = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      if (!contentRect.width) continue;
      observer.unobserve(target);
      draw(target);
    }
  });
  figures.forEach((figure) => observer.observe(figure));
}

const figures = document.querySelectorAll("figure.chart");
if (figures.length) {
  const script = document.createElement("script");
  script.src = document.body.dataset.plotly;
  script.onload = () => drawWhenShown(figures);
  document.head.append(script);
}
