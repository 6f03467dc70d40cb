// The ways in which the add-on takes the place of a part of Thunderbird. Each can be undone.

/**
 * Puts a wrapper round a method.
 *
 * @param {object} owner - The object or prototype that has it.
 * @param {string} name - The method. Throws if Thunderbird no longer has it.
 * @param {Function} wrapper - Called with the same `this`, the bound original, then the arguments.
 * @returns {Function} Removes the wrapper.
 */
export function wrapMethod(owner, name, wrapper) {
  const original = owner[name];
  if (typeof original != "function") {
    throw new Error(`Thunderbird has no method ${name} to wrap`);
  }
  let active = true;
  function wrapped(...args) {
    return active ? wrapper.call(this, original.bind(this), ...args) : original.apply(this, args);
  }
  owner[name] = wrapped;
  return () => {
    // Another add-on may have wrapped ours since. Then ours stays, and only passes calls on.
    active = false;
    if (owner[name] == wrapped) {
      owner[name] = original;
    }
  };
}

/**
 * Takes over an XPCOM contract.
 *
 * @param {string} contract - Its id.
 * @param {nsIFactory} factory - Makes its instances from now on.
 * @returns {Function} Gives the contract back.
 */
export function replaceFactory(contract, factory) {
  const registrar = Components.manager.QueryInterface(Ci.nsIComponentRegistrar);
  const stockClass = registrar.contractIDToCID(contract);
  const ourClass = Services.uuid.generateUUID();
  registrar.registerFactory(ourClass, "essmail", contract, factory);
  return () => {
    registrar.unregisterFactory(ourClass, factory);
    registrar.registerFactory(stockClass, "", contract, null);
  };
}

/**
 * Puts a wrapper round each new instance of an XPCOM contract.
 *
 * @param {string} contract - Its id.
 * @param {function(nsISupports): object} wrap - Makes our instance, given one of Thunderbird's.
 * @returns {Function} Gives the contract back.
 */
export function wrapComponent(contract, wrap) {
  const stock = Components.manager.getClassObjectByContractID(contract, Ci.nsIFactory);
  return replaceFactory(contract, {
    QueryInterface: ChromeUtils.generateQI(["nsIFactory"]),
    createInstance: iid => wrap(stock.createInstance(Ci.nsISupports)).QueryInterface(iid),
  });
}
