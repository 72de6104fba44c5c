// A token or link that is shown once: select all of it, and copy it where the browser allows.
for (const secret of document.querySelectorAll(".secret")) {
  const [input, button] = secret.children;
  input.addEventListener("focus", () => input.select());
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(input.value);
    button.textContent = "Copied";
  });
}
