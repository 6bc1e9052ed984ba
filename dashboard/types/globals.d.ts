// uPlot is a global, defined by the script in web/vendor.
/// <reference types="uplot" />
import type { components } from "./openapi.js";

declare global {
  /** The API's schemas. `npm run check` derives them from openapi/openapi.json. */
  type Api = components["schemas"];
}
