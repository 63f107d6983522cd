// Sends a chosen file over the page's own connection, which needs no cookie.

export default function ({ data: { label, accept, most }, parentElement, setTriggerValue }) {
  const input = parentElement.querySelector("input");
  parentElement.querySelector("span").textContent = label;
  input.accept = accept;
  input.onchange = () => {
    const [file] = input.files;
    input.setCustomValidity(file?.size > most ? `This file is larger than ${most >> 20} MB.` : "");
    if (!file || !input.reportValidity()) return void setTriggerValue("file", { name: "" });
    const reader = new FileReader();
    reader.onload = () => {
      setTriggerValue("file", { name: file.name, content: reader.result.split(";base64,")[1] });
    };
    reader.readAsDataURL(file);
  };
}
