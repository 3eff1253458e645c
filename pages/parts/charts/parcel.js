// Keeps large data in the window, so that it travels once however often the page is run.
export default function ({ data, setTriggerValue }) {
  const parcels = (window.mcdaParcels ??= {});
  // When the page shifts, Streamlit may run the last run's component once more, after the new one.
  if (parcels[data.slot]?.token === data.token || parcels[data.slot]?.made > data.made) return;
  if (data.content === null) return setTriggerValue("missing", true);
  parcels[data.slot] = data;
  document.dispatchEvent(new Event("mcda-parcel"));
}
