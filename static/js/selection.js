// Adds to the list's tick boxes: one for the whole page, shift for a range, and a count.

function enhance(form) {
  const boxes = [...document.querySelectorAll("input[name=tank][form=selection]")];
  const all = form.elements.all;
  const count = form.querySelector("[data-selected]");
  const heading = document.querySelector("th.select-column");
  const page = Object.assign(document.createElement("input"), { type: "checkbox" });
  page.className = "form-check-input";
  page.setAttribute("aria-label", heading.textContent.trim());
  heading.replaceChildren(page);
  let last = null;

  function show() {
    const ticked = boxes.filter((box) => box.checked).length;
    if (ticked < boxes.length) all.checked = false;
    page.checked = ticked === boxes.length;
    page.indeterminate = ticked > 0 && !page.checked;
    count.textContent = `${count.dataset.selected} ${all.checked ? all.dataset.total : ticked}`;
    for (const button of form.querySelectorAll("button")) button.disabled = !ticked;
  }

  function tick(some, checked) {
    for (const box of some) box.checked = checked;
    show();
  }

  for (const whole of [page, all]) whole.addEventListener("change", () => tick(boxes, whole.checked));
  boxes.forEach((box, index) => {
    box.addEventListener("click", (event) => {
      const from = event.shiftKey && last !== null ? last : index;
      last = index;
      tick(boxes.slice(Math.min(from, index), Math.max(from, index) + 1), box.checked);
    });
  });
  addEventListener("pageshow", show);
  show();
}

const form = document.getElementById("selection");
if (form) enhance(form);
