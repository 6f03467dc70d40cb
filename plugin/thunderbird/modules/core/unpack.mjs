// js-ctypes needs a real file, so the shared object is copied out of the archive.

const MEMBER = "lib/libessmail.so";

/**
 * Finds the shared object, unpacking it into the profile's cache if this build is not there yet.
 *
 * @param {nsIURI} root - The add-on's archive or folder.
 * @returns {string} Its path.
 */
export function unpackLibrary(root) {
  if (!(root instanceof Ci.nsIJARURI)) {
    return Services.io.newURI(MEMBER, null, root).QueryInterface(Ci.nsIFileURL).file.path;
  }
  const archive = Cc["@mozilla.org/libjar/zip-reader;1"].createInstance(Ci.nsIZipReader);
  archive.open(root.JARFile.QueryInterface(Ci.nsIFileURL).file);
  try {
    const entry = archive.getEntry(MEMBER);
    const folder = Services.dirsvc.get("ProfLD", Ci.nsIFile);
    folder.append("essmail-cache");
    const file = folder.clone();
    file.append(`libessmail-${entry.CRC32.toString(16)}.so`);
    if (!file.exists() || file.fileSize != entry.realSize) {
      if (folder.exists()) {
        folder.remove(true);
      }
      folder.create(Ci.nsIFile.DIRECTORY_TYPE, 0o700);
      const partial = folder.clone();
      partial.append("partial");
      archive.extract(MEMBER, partial);
      partial.moveTo(null, file.leafName);
    }
    return file.path;
  } finally {
    archive.close();
  }
}
