const reference = document.getElementById("reference");

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.url,
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  // The badge would call another host, and highlighting freezes the page on a large table.
  validatorUrl: null,
  syntaxHighlight: false,
});
