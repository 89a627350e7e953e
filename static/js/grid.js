// Lets a block of cells from a spreadsheet be pasted into a grid, and Enter move down a column.

const inputAt = (body, row, column) => body.rows[row]?.cells[column]?.querySelector("input");

function place(input) {
  const cell = input.closest("td");
  return [cell.closest("tbody"), cell.parentElement.sectionRowIndex, cell.cellIndex];
}

function paste(event) {
  const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  const takesComma = "number" in event.target.dataset;
  if ((event.target.type !== "number" && !takesComma) || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const [body, row, column] = place(event.target);
  const cells = text.split(/\r?\n/).flatMap((line, down) =>
    line.split("\t").map((value, across) => [inputAt(body, row + down, column + across), value.trim()]),
  );
  // A number field drops what it cannot read, and a dropped reading could be the thinnest.
  const number = takesComma ? /^-?(\d+([.,]\d+)?|[.,]\d+)$/ : /^-?(\d+(\.\d+)?|\.\d+)$/;
  const fits = ([input, value]) => value === "" || (input && number.test(value));
  const notice = body.closest("form").querySelector("[data-paste-refused]");
  notice.hidden = cells.every(fits);
  if (!notice.hidden) return notice.scrollIntoView({ block: "nearest" });
  for (const [input, value] of cells) if (input) input.value = value;
}

function moveDown(event) {
  if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
  event.preventDefault();
  const [body, row, column] = place(event.target);
  inputAt(body, row + 1, column)?.focus();
}

for (const body of document.querySelectorAll(".entry-grid tbody")) {
  body.addEventListener("paste", paste);
  body.addEventListener("keydown", moveDown);
}
