// The workbench follows what is typed or dragged. Without this, a button redraws the page.
"use strict";

(() => {
  const form = document.querySelector("form.bench");
  const panel = form.querySelector(".level");
  const decimals = Number(form.dataset.decimals);
  const PAUSE_MS = 120; // After a key, so that half a number is seldom drawn.
  const parts = ["chart", "consequences", ...("others" in form.dataset ? ["others"] : [])];
  let wanted = [], busy = false, timer, drag = null, lastDown = { at: 0 };
  form.classList.add("scripted");

  // One request at a time. A change starts again from the chart, so the newest value is never kept waiting long.
  function refresh() {
    wanted = drag ? parts.slice(0, 2) : [...parts];
    for (const one of form.querySelectorAll(".panels > .card > div")) one.classList.add("behind");
    if (!busy) work();
  }

  async function work() {
    busy = true;
    const lost = form.querySelector("[data-when-lost]");
    try {
      while (wanted.length) {
        const body = new FormData(form), asked = wanted;
        body.set("part", asked.shift());
        if (drag) body.set("span", `${drag.ends[2]} ${drag.ends[3]}`);
        const response = await fetch(location.href, { method: "POST", body, redirect: "error" });
        if (!response.ok) throw new Error(response.statusText);
        const answer = new DOMParser().parseFromString(await response.text(), "text/html").body;
        if (answer.querySelector("[role=alert]")) asked.length = 0;
        for (const fresh of [...answer.children]) document.getElementById(fresh.id).replaceWith(fresh);
        if (drag) place(drag);
      }
      lost.hidden = true;
    } catch {
      lost.hidden = false;
    }
    busy = false;
  }

  form.addEventListener("input", (event) => {
    if (event.target.name === "name") return;
    if (event.target.name === "place") {
      for (const link of form.querySelectorAll(".toolbar a")) {
        const address = new URL(link.href);
        address.searchParams.set("place", event.target.value);
        link.href = address;
      }
    } else {
      for (const one of form.querySelectorAll("[data-when-unsaved]")) one.hidden = false;
      const shown = event.target.name === "shape" ? form : event.target.closest(".field");
      for (const one of shown?.querySelectorAll(".proposed") ?? []) one.hidden = true;
    }
    clearTimeout(timer);
    if (event.inputType) timer = setTimeout(refresh, PAUSE_MS);
    else refresh();
  });

  form.addEventListener("keydown", (event) => {
    const field = event.target;
    if (event.key === "Enter" && field.matches("input")) {
      event.preventDefault();
      if (field.name === "name") form.querySelector("[name=keep]").click();
    } else if (["ArrowUp", "ArrowDown"].includes(event.key) && field.matches(".number")) {
      // By one in the last place that is written.
      const [, fraction = ""] = field.value.split(/[.,]/), value = Number(field.value.replace(",", "."));
      if (!field.value || Number.isNaN(value) || fraction.length === 3) return;
      event.preventDefault();
      const places = field.closest(`[data-rows^="${form.dataset.path}"]`) && field.name.endsWith("_1")
        ? Math.max(decimals, fraction.length || decimals) : fraction.length;
      write(field, value + (event.key === "ArrowUp" ? 1 : -1) * 10 ** -places, places);
    }
  });

  function write(field, value, places) {
    const unit = 10 ** -places, text = (Math.round(value / unit) * unit + 0).toFixed(Math.max(places, 0));
    const spelt = document.documentElement.lang.startsWith("es") ? text.replace(".", ",") : text;
    if (field.value === spelt) return;
    field.value = spelt;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  const lists = () => [...form.querySelectorAll(`[data-rows^="${form.dataset.path}"]`)];
  const rowsOf = (list) => [...list.querySelectorAll(":scope > .parts")].map((row) => [...row.querySelectorAll("input")]);

  function axes() {
    const group = panel.querySelector("[data-ends]");
    return group && { ends: group.dataset.ends.split(" ").map(Number), box: group.ownerSVGElement.getBoundingClientRect() };
  }

  function valueAt({ ends: [, , low, high, bottom, top], box }, event) {
    return low + ((high - low) * (event.clientY - box.top - bottom)) / (top - bottom);
  }

  // The point stays under the pointer while its line catches up.
  function place({ key, y }) {
    if (y !== undefined) panel.querySelector(key)?.setAttribute("cy", y);
  }

  function addPoint(event, scale) {
    const [first, last] = scale.ends, value = valueAt(scale, event);
    const year = Math.round(first + ((last - first) * (event.clientX - scale.box.left)) / scale.box.width);
    const distance = (list) => {
      const rows = rowsOf(list).filter(([x]) => x.value).sort(([a], [b]) => Math.abs(a.value - year) - Math.abs(b.value - year));
      return rows.length ? Math.abs(rows[0][1].value.replace(",", ".") - value) : Infinity;
    };
    const list = lists().sort((a, b) => distance(a) - distance(b))[0];
    const rows = rowsOf(list);
    const [x, y] = rows.find(([x]) => Number(x.value) === year) ?? rows.find(([x]) => !x.value) ?? addRow(list).querySelectorAll("input");
    x.value = year;
    write(y, value, decimals);
    const inOrder = rowsOf(list).map((row) => row.map((one) => one.value)).sort(([a], [b]) => (a || 1e4) - (b || 1e4));
    rowsOf(list).forEach((row, i) => row.forEach((one, j) => { one.value = inOrder[i][j]; }));
  }

  panel.addEventListener("pointerdown", (event) => {
    const scale = axes();
    if (!scale || event.button || !event.target.closest("svg")) return;
    // The chart is replaced between two clicks, so the browser's own double click is not to be had.
    const twice = event.timeStamp - lastDown.at < 450 && Math.hypot(event.clientX - lastDown.x, event.clientY - lastDown.y) < 6;
    lastDown = { at: twice ? 0 : event.timeStamp, x: event.clientX, y: event.clientY };
    const handle = event.target.closest(".handle");
    if (!handle) return twice && addPoint(event, scale);
    const [series, shift] = handle.dataset.name.split(":").map(Number);
    const row = rowsOf(lists()[series]).find(([x]) => Number(x.value) === Number(handle.dataset.x));
    if (!row) return;
    event.preventDefault();
    if (twice) {
      for (const one of row) one.value = "";
      return row[0].dispatchEvent(new Event("input", { bubbles: true }));
    }
    const key = `.handle[data-name^="${series}:"][data-x="${handle.dataset.x}"]`;
    drag = { ...scale, key, shift, field: row[1] };
    panel.setPointerCapture(event.pointerId);
    panel.classList.add("dragging");
  });

  panel.addEventListener("pointermove", (event) => {
    if (!drag || (drag.y === undefined && Math.abs(event.clientY - lastDown.y) < 3)) return;
    const [, , , , bottom, top] = drag.ends;
    drag.y = Math.min(Math.max(event.clientY - drag.box.top, top), bottom);
    place(drag);
    write(drag.field, valueAt(drag, { clientY: drag.y + drag.box.top }) - drag.shift, decimals);
  });

  panel.addEventListener("lostpointercapture", () => {
    const moved = drag?.y !== undefined;
    drag = null;
    panel.classList.remove("dragging");
    if (moved) refresh();
  });
})();
