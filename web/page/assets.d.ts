declare module "*.fodt" {
  const bytes: Uint8Array;
  export default bytes;
}
