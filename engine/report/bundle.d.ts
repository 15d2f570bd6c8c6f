// `scripts/build.js` writes this module from `viewer/`, so that making a report reads no file.

export const viewerScript: string;
export const viewerStyle: string;
