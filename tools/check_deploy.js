// Checks the Kubernetes manifests and the Grafana dashboard against their published schemas.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { parse, parseAllDocuments } from "yaml";

/** @param {string} folder */
async function checkManifests(folder) {
  for (const file of parse(readFileSync(`${folder}/kustomization.yaml`, "utf8")).resources) {
    for (const document of parseAllDocuments(readFileSync(`${folder}/${file}`, "utf8"))) {
      const object = document.toJS();
      const models = await import(`kubernetes-models/${object.apiVersion}/${object.kind}`);
      new models[object.kind](object).validate();
      console.log(`${file}: a valid ${object.kind}`);
    }
  }
}

/** Grafana publishes its schema as TypeScript types. @param {string} file */
function checkDashboard(file) {
  const source = "build/dashboard.ts";
  mkdirSync("build", { recursive: true });
  writeFileSync(
    source,
    `import type { Dashboard } from "@grafana/schema";
     export const dashboard: Dashboard = ${readFileSync(file, "utf8")};`,
  );
  execFileSync("tsc", ["--noEmit", "--strict", "--skipLibCheck", source], { stdio: "inherit" });
  console.log(`${file}: a valid dashboard`);
}

await checkManifests("deploy/kubernetes");
checkDashboard("deploy/grafana/dashboards/subfloor.json");
