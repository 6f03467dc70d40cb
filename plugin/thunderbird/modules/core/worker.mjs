/* global ctypes */

// The ChromeWorker behind callInWorker(). It has a session of its own.

import { Binding } from "./binding.mjs";

let binding;

self.onmessage = ({ data: { open, close, operation, args, data } }) => {
  if (close) {
    binding?.endSessions();
    self.close();
    return;
  }
  try {
    binding ??= new Binding(ctypes, open.path, open.options);
    const reply = binding.call(operation, args, data);
    self.postMessage(reply, [reply.data.buffer]);
  } catch (error) {
    self.postMessage({ json: { error: { code: "failed", message: String(error) } } });
  }
};
