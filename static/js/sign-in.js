import { installFirst } from "./entry/install-first.js";

const advice = installFirst();
if (advice) document.querySelector("main h1").after(advice);
