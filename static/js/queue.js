// Counts down the tanks that wait to be assessed, and fills the page in when none is left.

const POLL_MS = 1500;
const banner = document.querySelector("[data-queue]");
let touched = false;
document.querySelector("main").addEventListener("input", () => (touched = true));
// A reload would cancel a link that has just been followed.
addEventListener("beforeunload", () => (touched = true));

async function follow() {
  try {
    const response = await fetch(banner.dataset.queue);
    if (response.status >= 400 && response.status < 429) return;
    if (response.ok) {
      const { waiting } = await response.json();
      const bar = banner.querySelector("progress");
      bar.max = Math.max(bar.max, waiting);
      bar.value = bar.max - waiting;
      banner.querySelector("[data-waiting]").textContent = waiting;
      // A reload would lose what has been typed or ticked meanwhile.
      if (!waiting) return touched || dispatchEvent(new Event("work-done"));
    }
  } catch {
    // The server is restarting; the jobs will be taken up again.
  }
  setTimeout(follow, POLL_MS);
}

setTimeout(follow, POLL_MS);
