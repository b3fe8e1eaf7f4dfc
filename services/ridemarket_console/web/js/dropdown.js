// What a list that drops from a control does with the keyboard and the pointer.

const STEPS = { ArrowDown: 1, ArrowUp: -1 };

/** `whole` holds the control and its `list`. The arrow keys walk through both. */
export function actAsDropdown(whole, list, dismiss) {
  const control = whole.querySelector("summary, input");
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, ({ target }) => whole.contains(target) || dismiss());
  }
  whole.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && list.checkVisibility()) {
      event.stopPropagation();
      control.focus();
      dismiss();
    } else if (event.key in STEPS) {
      event.preventDefault();
      const stops = [control, ...list.querySelectorAll("a, button")];
      stops[stops.indexOf(event.target) + STEPS[event.key]]?.focus();
    }
  });
}
