// What parcel.js has put in the window.

function parcel(slot, token) {
  const kept = window.mcdaParcels?.[slot];
  return kept?.token === token ? kept.content : undefined;
}

// Calls `update` now and whenever a parcel comes. It returns what a component gives back to be cleaned up.
function withParcels(host, update) {
  const stop = () => document.removeEventListener("mcda-parcel", host.onParcel);
  stop();
  document.addEventListener("mcda-parcel", (host.onParcel = update));
  update();
  return () => {
    stop();
    document.querySelector(".mcda-card")?.remove();
  };
}

// What the panels and the legend of one study have in common.
const sharedBy = (sent) => (sent.shared ??= { selected: [], isolated: new Set() });
