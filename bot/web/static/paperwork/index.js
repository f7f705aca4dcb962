import { keepSendingDrafts } from "./drafts.js";
import { oneAtATime, report, request } from "./page.js";

for (const button of document.querySelectorAll("[data-begin]")) {
  button.onclick = oneAtATime(async () => {
    const answer = await request(button.dataset.begin, {});
    if (report(answer)) location.assign(answer.location);
  });
}
keepSendingDrafts();
