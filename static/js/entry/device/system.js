/** "apple" for an iPad or iPhone, "android", "windows", or "other". */
export function system() {
  const { userAgent, maxTouchPoints } = navigator;
  // An iPad calls itself a Mac, but no Mac has a touch screen.
  if (/iPad|iPhone/.test(userAgent) || (/Macintosh/.test(userAgent) && maxTouchPoints > 0)) return "apple";
  if (/Android/.test(userAgent)) return "android";
  return /Windows/.test(userAgent) ? "windows" : "other";
}

export const isInstalled = () => navigator.standalone === true || matchMedia("(display-mode: standalone)").matches;
