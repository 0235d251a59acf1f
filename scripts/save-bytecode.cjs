// Preloaded into the runs with which the build warms up the command, so that the functions they call are compiled too.
const { writeFileSync } = require("node:fs");
const { scripts } = require("../dist/loader.cjs");

function save() {
  for (const [file, script] of scripts) writeFileSync(file, script.createCachedData());
}

// A worker is killed once it has answered, so it saves before each answer.
const send = process.send?.bind(process);
if (!send) process.on("exit", save);
else
  process.send = (message, ...rest) => {
    if (message.type === "done") save();
    return send(message, ...rest);
  };
