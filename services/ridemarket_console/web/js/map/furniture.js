// What Leaflet shows around the fleet: a scale, a button and notes.

import { element } from "../dom.js";

export function furnish(map, { tiles, note, onFit }) {
  L.control.scale({ imperial: false }).addTo(map);

  const fit = element(
    "button",
    { className: "button fit", title: "Fit the city", onclick: onFit },
    "Fit",
  );
  L.DomEvent.disableClickPropagation(fit);
  place(map, "topleft", fit);

  const dots = tiles ? "" : "Grey dots are where rides begin and end. ";
  const about = element("span", { id: "about-map" }, `${dots}Drivers' positions are estimates.`);
  const credit = element("span", {}, tiles?.credit);
  place(map, "bottomright", element("p", { className: "note" }, note, about, credit));
}

function place(map, position, node) {
  Object.assign(L.control({ position }), { onAdd: () => node }).addTo(map);
}
