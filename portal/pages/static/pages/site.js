// Conveniences only: every page works without them.
document.documentElement.classList.add("scripted");

document.addEventListener("click", async (event) => {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
  const button = event.target.closest("[data-copied]");
  if (!button) return;
  const words = button.previousElementSibling;
  getSelection().selectAllChildren(words);
  // Without HTTPS there is no clipboard, and the text is left selected.
  if (!navigator.clipboard) return;
  await navigator.clipboard.writeText(words.textContent);
  button.textContent = button.dataset.copied;
});

document.addEventListener("keydown", (event) => {
  const menu = event.key === "Escape" && event.target.closest(".menu[open]");
  if (!menu) return;
  menu.open = false;
  menu.firstElementChild.focus();
});

// On a phone the result is above the form, out of sight.
document.addEventListener("submit", (event) => {
  if (event.target.id === "selection") document.getElementById("builder").scrollIntoView();
});

// There, a result that changed with each tick would also move the form under the finger.
document.addEventListener("htmx:confirm", (event) => {
  const isTick = event.target.id === "selection" && event.detail.triggeringEvent?.type === "change";
  if (isTick && document.querySelector(".to-form").offsetParent) event.preventDefault();
});

document.addEventListener("htmx:afterSettle", () => {
  const caption = document.querySelector("#live figcaption");
  document.getElementById("announcement").textContent = caption?.innerText ?? "";
});

// Old figures must never stay under new choices: where htmx cannot swap, load the page itself.
document.addEventListener("htmx:beforeSwap", (event) => {
  const { xhr } = event.detail;
  if (!xhr.responseText.includes('id="live"')) {
    event.preventDefault();
    location.assign(xhr.responseURL);
  }
});
document.addEventListener("htmx:sendError", (event) => {
  location.assign(event.detail.pathInfo.finalRequestPath);
});
