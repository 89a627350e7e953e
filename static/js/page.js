// Follows a running job, and fills the page in when it ends.

const POLL_MS = 700;

// The server tells a message once, so a reload that the user did not ask for carries it over.
function reloadWithNotices() {
  const told = [...document.querySelectorAll("[data-told]")];
  const notices = told.map(({ className, textContent }) => ({ className, textContent }));
  sessionStorage.setItem("told", JSON.stringify({ url: location.href, notices }));
  location.reload();
}

function tellAgain() {
  const kept = JSON.parse(sessionStorage.getItem("told"));
  sessionStorage.removeItem("told");
  if (kept?.url !== location.href) return;
  for (const { className, textContent } of kept.notices.reverse()) {
    const notice = Object.assign(document.createElement("div"), { className, textContent });
    notice.setAttribute("role", "status");
    notice.toggleAttribute("data-told");
    document.querySelector("main").prepend(notice);
  }
}

async function follow(banner) {
  try {
    const response = await fetch(banner.dataset.job);
    if (response.status >= 400 && response.status < 429) return;
    if (response.ok) {
      const job = await response.json();
      if (job.finished_at) return location.reload();
      banner.querySelector("progress").value = job.progress;
      banner.querySelector("[data-message]").textContent = job.status_text;
    }
  } catch {
    // The server is restarting; the job will be taken up again.
  }
  setTimeout(follow, POLL_MS, banner);
}

// A plain table that is too wide for a phone is stacked, as the lists are by their template.
function stackWideTables() {
  for (const table of document.querySelectorAll("table.card-table:not(.stacks)")) {
    const [head, ...more] = table.tHead?.rows ?? [];
    const isGrid = more.length || table.querySelector("thead [colspan], [rowspan]");
    if (isGrid || table.offsetWidth <= table.parentElement.clientWidth) continue;
    for (const row of table.rows) {
      if (row === head || row.cells.length !== head?.cells.length) continue;
      for (const cell of row.cells) cell.dataset.label = head.cells[cell.cellIndex].innerText;
    }
    table.classList.add("stacks");
  }
}

stackWideTables();
addEventListener("resize", stackWideTables);
addEventListener("toggle", stackWideTables, true);
tellAgain();
addEventListener("work-done", reloadWithNotices);
for (const banner of document.querySelectorAll("[data-job]")) setTimeout(follow, POLL_MS, banner);
for (const button of document.querySelectorAll("[data-back]")) {
  button.addEventListener("click", () => history.back());
}
