// Follows a running job, and fills the page in when it ends.

const POLL_MS = 700;

async function follow(banner) {
  try {
    const response = await fetch(banner.dataset.job);
    if (response.status >= 400 && response.status < 429) return;
    if (response.ok) {
      const job = await response.json();
      if (job.finished_at) return location.reload();
      banner.querySelector("progress").value = job.progress;
      if (job.message) banner.querySelector("[data-message]").textContent = job.message;
    }
  } catch {
    // The server is restarting; the job will be taken up again.
  }
  setTimeout(follow, POLL_MS, banner);
}

for (const banner of document.querySelectorAll("[data-job]")) setTimeout(follow, POLL_MS, banner);
for (const button of document.querySelectorAll("[data-back]")) {
  button.addEventListener("click", () => history.back());
}
