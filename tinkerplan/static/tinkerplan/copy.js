for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = button.dataset.copied;
    } catch {
      // A page that is not served over HTTPS has no clipboard.
      getSelection().selectAllChildren(source);
      button.textContent = button.dataset.selected;
    }
  });
}
