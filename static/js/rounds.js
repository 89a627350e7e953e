// Comforts for the grid of a round. It can be filled in and signed without them.

function addException(button) {
  const last = button.previousElementSibling;
  const line = last.cloneNode(true);
  for (const select of line.querySelectorAll("select")) select.selectedIndex = 0;
  line.querySelector("input").value = "";
  last.after(line);
  line.querySelector("select").focus();
}

function showIfOutside(input) {
  const { low = -Infinity, high = Infinity } = input.dataset;
  const value = parseFloat(input.value.replace(",", "."));
  const outside = value < Number(low) || value > Number(high);
  input.parentElement.querySelector("[data-outside]").hidden = !outside;
}

for (const button of document.querySelectorAll("[data-another]")) {
  button.hidden = false;
  button.addEventListener("click", () => addException(button));
}
for (const input of document.querySelectorAll(".value input")) {
  showIfOutside(input);
  input.addEventListener("change", () => showIfOutside(input));
}
for (const all of document.querySelectorAll("[data-all-not-visited]")) {
  all.parentElement.hidden = false;
  all.addEventListener("change", () => {
    for (const box of document.querySelectorAll("[name$=-not_visited]")) box.checked = all.checked;
  });
}
