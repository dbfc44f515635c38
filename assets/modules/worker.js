// Runs Python off the page's thread. See python.js for the other end.

/** @param {string} path */
const address = (path) => new URL(path, import.meta.url).href;

/** @param {Response} response */
function contents(response) {
  if (!response.ok) throw new Error(`HTTP ${response.status} for ${response.url}`);
  return response.arrayBuffer();
}

/** @param {string} path */
const download = (path) => fetch(address(path)).then(contents);

async function loadInterpreter() {
  const indexURL = address(FILES.pyodide);
  /** @type {[typeof import("pyodide"), any]} */
  const [{ loadPyodide }, core] = await Promise.all([
    import(`${indexURL}pyodide.js`),
    import(`${indexURL}pyodide.asm.js`),
  ]);
  return loadPyodide({ indexURL, stdLibURL: address(FILES.stdlib), createPyodideModule: core.default });
}

async function load() {
  const [pyodide, ...archives] = await Promise.all([
    loadInterpreter(),
    download(FILES.numpy),
    download(FILES.library),
  ]);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const archive of archives) pyodide.unpackArchive(archive, "zip", { extractDir });
  pyodide.runPython("import rlw_lib");
  // WebKit can end a worker only while it runs JavaScript, so a stopped loop would spin
  // on. Nothing writes to this buffer, but Python leaves WebAssembly to look at it.
  pyodide.setInterruptBuffer(new Int32Array(1));
  return pyodide.pyimport("in_page.bridge").call;
}

/** @param {unknown} error A traceback's cause is on its last line that names an error. */
const fail = (error) => postMessage({ failure: String(error).match(/^\w*Error\b.*/gm)?.at(-1) ?? String(error) });

// Pyodide starts some downloads long before it looks at how they went.
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  fail(event.reason);
});

// Left to itself, Pyodide waits for ever if its .wasm file does not arrive whole, or if
// the server gives it another type than application/wasm.
WebAssembly.instantiateStreaming = async (response, imports) => {
  try {
    return await WebAssembly.instantiate(await contents(await response), imports);
  } catch (error) {
    fail(error);
    throw error;
  }
};

load().then((call) => {
  addEventListener("message", ({ data }) => {
    try {
      const send = (/** @type {string} */ message) => postMessage({ message });
      postMessage({ result: call(data.name, data.options, send) });
    } catch (error) {
      fail(error);
    }
  });
  postMessage({ ready: true });
}, fail);
