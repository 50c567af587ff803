// A chart is one tab stop; the arrow keys move along it, and Escape hides the readout.
document.addEventListener("keydown", (event) => {
  const spot = event.target.closest(".chart .spot");
  if (!spot) return;
  const spots = [...spot.parentNode.querySelectorAll(".spot")];
  const at = spots.indexOf(spot);
  const moves = {
    ArrowLeft: at - 1,
    ArrowDown: at - 1,
    ArrowRight: at + 1,
    ArrowUp: at + 1,
    Home: 0,
    End: spots.length - 1,
  };
  if (event.key === "Escape") spot.blur();
  const next = spots[moves[event.key]];
  if (!next) return;
  event.preventDefault();
  for (const other of spots) other.tabIndex = other === next ? 0 : -1;
  next.focus();
});
