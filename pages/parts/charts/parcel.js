// Keeps large data in the window, so that it travels once however often the page is run.
export default function ({ data, setTriggerValue }) {
  const parcels = (window.mcdaParcels ??= {});
  if (parcels[data.slot]?.token === data.token) return;
  if (data.content === null) return setTriggerValue("missing", true);
  parcels[data.slot] = data;
  document.dispatchEvent(new Event("mcda-parcel"));
}
