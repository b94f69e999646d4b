// Keeps one whole version of the entry app on the device. The server puts APP above this:
// { version, shell, files }. Rows never pass through here; they live in IndexedDB.
const CACHE = `escapement ${APP.version}`;
const ENTRY_PAGE = /^(\/seasons\/[^/]+)?\/entry\/$/;

async function fetchGenuine(url) {
  const response = await fetch(url, { redirect: "error" });
  // A captive portal answers everything with a page of its own, and with 200.
  const genuine =
    url === APP.shell
      ? response.headers.get("Escapement-App") === APP.version
      : !response.headers.get("Content-Type")?.includes("html");
  if (!response.ok || !genuine) throw new Error(`${url} did not arrive.`);
  return response;
}

async function install() {
  const cache = await caches.open(CACHE);
  // If one file fails, so does the installation, and the version before stays in use.
  await Promise.all([APP.shell, ...APP.files].map(async (url) => cache.put(url, await fetchGenuine(url))));
  await self.skipWaiting();
}

async function activate() {
  const old = (await caches.keys()).filter((name) => name.startsWith("escapement ") && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function kept(url, request) {
  return (await caches.match(url, { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  if (request.method !== "GET" || origin !== location.origin) return;
  if (pathname.startsWith("/connect/")) return; // if that fails, the browser's own page says why
  if (APP.files.includes(pathname)) {
    event.respondWith(kept(pathname, request));
  } else if (request.mode === "navigate" && ENTRY_PAGE.test(pathname)) {
    event.respondWith(kept(APP.shell, request));
  } else if (request.mode === "navigate") {
    event.respondWith(fetch(request).catch(() => Response.redirect(`${APP.shell}?unreachable`)));
  }
});
