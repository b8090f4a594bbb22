// Comforts for the editor, which works without them.
const editor = document.getElementById("editor");
const query = document.getElementById("query");

document.getElementById("shortcut").hidden = false;
query.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    editor.requestSubmit();
  }
});
// A short query goes in the address, to be shared. Servers refuse a long address.
editor.addEventListener("submit", () => {
  editor.method = encodeURIComponent(query.value).length > 3000 ? "post" : "get";
});
