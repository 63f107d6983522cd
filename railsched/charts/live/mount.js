// Streamlit calls this whenever the data changes.

export default function ({ parentElement: root, data: text, setTriggerValue }) {
  const data = JSON.parse(text);
  const Kind = data.kind === "gantt" ? Gantt : TimeDistance;
  if (!(root.chart instanceof Kind)) {
    root.chart?.close();
    root.chart = new Kind(root);
  }
  root.chart.load(data, (event) => setTriggerValue("event", event));
  return () => {
    root.chart?.close();
    root.chart = null;
  };
}
