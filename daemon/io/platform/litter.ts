const litter =
  /(^|\/)(\.DS_Store|\._[^/]+|Thumbs\.db|ehthumbs\.db|[Dd]esktop\.ini|\.directory|lost\+found|\.[^/]+\.sw[op])$/;

/** What a file manager, an editor or a disk leaves in a folder by itself. */
export function isLitter(path: string): boolean {
  return litter.test(path);
}
