// Scrolls each page's picture to its table, and lets a person drag a box over a missed one.

const MARGIN_PX = 48;

for (const pictures of document.querySelectorAll(".pictures")) {
  const box = pictures.querySelector(".box");
  const show = () => box && pictures.scrollTo(0, box.offsetTop - MARGIN_PX);
  pictures.querySelector("img").addEventListener("load", show);
  show();
}

function letMark(picture, form) {
  const drawn = Object.assign(document.createElement("span"), { className: "box drawn" });
  const percent = (part, whole) => Math.min(100, Math.max(0, Math.round((1000 * part) / whole) / 10));
  const place = (event) => {
    const frame = picture.getBoundingClientRect();
    return [percent(event.clientX - frame.left, frame.width), percent(event.clientY - frame.top, frame.height)];
  };
  let start = null;
  picture.addEventListener("pointerdown", (event) => {
    if (event.target.closest("a")) return;
    start = place(event);
    picture.setPointerCapture(event.pointerId);
  });
  picture.addEventListener("pointermove", (event) => {
    if (!start) return;
    const [x, y] = place(event);
    const [left, right] = [Math.min(x, start[0]), Math.max(x, start[0])];
    const [top, bottom] = [Math.min(y, start[1]), Math.max(y, start[1])];
    for (const [name, value] of Object.entries({ left, top, right, bottom })) form.elements[name].value = value;
    drawn.style.cssText = `left: ${left}%; top: ${top}%; width: ${right - left}%; height: ${bottom - top}%`;
    picture.append(drawn);
  });
  picture.addEventListener("lostpointercapture", () => (start = null));
}

const marking = document.querySelector("[data-marking]");
if (marking) letMark(marking.querySelector(".picture"), marking.querySelector("form"));
