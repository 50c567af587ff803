// The result follows each correction. Without this, a button redraws the page.
"use strict";

(() => {
  const form = document.getElementById("reading");
  const status = form.querySelector("[role=status]"), button = form.elements.show;
  const PAUSE_MS = 250; // Arrow keys pass over answers that are not meant.
  let changes = 0, busy = false, swapping = false, timer;
  button.hidden = true;

  // A long preamble would hide the table.
  const header = form.querySelector(".is-header");
  header?.closest(".cells").scrollTo(0, header.offsetTop - 5 * header.offsetHeight);

  function refresh() {
    changes += 1;
    document.getElementById("trial").classList.add("behind");
    status.textContent = status.dataset.busy;
    clearTimeout(timer);
    timer = setTimeout(work, PAUSE_MS);
  }

  // One request at a time. An answer to a form that has changed since is not shown.
  async function work() {
    if (busy) return;
    busy = true;
    try {
      let seen, body, text;
      do {
        clearTimeout(timer);
        seen = changes;
        body = new FormData(form);
        body.set("part", "");
        const response = await fetch(location.href, { method: "POST", body, redirect: "error" });
        if (!response.ok) throw new Error(response.statusText);
        text = await response.text();
      } while (seen !== changes);
      swap(new DOMParser().parseFromString(text, "text/html").getElementById("trial"), body);
      status.textContent = document.getElementById("verdict").textContent;
    } catch {
      status.textContent = status.dataset.lost;
      button.hidden = false;
    }
    busy = swapping = false;
  }

  // The focus, what is being typed and the grid's scroll all stay as they were.
  function swap(fresh, sent) {
    const old = document.getElementById("trial"), active = document.activeElement;
    const hadFocus = old.contains(active), top = active.getBoundingClientRect().top;
    const { scrollLeft = 0, scrollTop = 0 } = old.querySelector(".cells") ?? {};
    const column = [...old.querySelectorAll(".cells select")].indexOf(active);
    swapping = true;
    old.replaceWith(fresh);
    fresh.querySelector(".cells")?.scrollTo(scrollLeft, scrollTop);
    if (!hadFocus) return;
    const alike = [...fresh.querySelectorAll("[name]")].filter((one) => one.name === active.name);
    const twin = fresh.querySelectorAll(".cells select")[column] ?? alike.find((one) => one.checked) ?? alike[0]
      ?? fresh.querySelector(active.matches(".cells") ? ".cells" : "[name], [tabindex]");
    if (!twin) return;
    if (twin.name === active.name && active.type === "text" && active.value !== sent.get(active.name)) twin.value = active.value;
    twin.focus({ preventScroll: true });
    if (!twin.closest(".sheet")) scrollBy(0, twin.getBoundingClientRect().top - top);
  }

  form.addEventListener("change", ({ target }) => {
    if (swapping) return;
    const typed = target.name.startsWith("answer-") && form.elements[target.name.replace("answer-", "typed-")];
    if (typed) typed.value = "";
    refresh();
  });

  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    refresh();
  });
})();
