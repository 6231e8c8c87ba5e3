// Plotly writes some style attributes, which the page's policy refuses. The same text is allowed
// through the CSSOM. Markup cannot get there, so the policy is as strict as before.
const { setAttribute } = Element.prototype;

SVGElement.prototype.setAttribute = function (name, value) {
  if (name === "style") this.style.cssText = value;
  else setAttribute.call(this, name, value);
};

// Unless it finds this id, Plotly adds an inline style sheet for maps, which no chart here needs.
const id = "9f215cf04c5486422605d13261cb87401f4e7763b6296af81e98efbc0130da53";
document.head.append(Object.assign(document.createElement("template"), { id }));
