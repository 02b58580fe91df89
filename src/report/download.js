// Offering text as a file to save. The viewer and the report both do.

/** @type {(parts: string[], ending: string) => string} A name that any system takes. */
export const fileName = (parts, ending) =>
  `${
    parts
      .join("-")
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-")
      .slice(0, 150) ?? "lockstep"
  }.${ending}`;

/** @type {(name: string, text: string) => void} */
export function download(name, text) {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.click();
}
