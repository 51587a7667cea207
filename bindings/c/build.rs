//! Names the shared library, so that a program records that name and not the path that it was linked from.

fn main() {
    // The name has no number, as no release breaks the interface of an earlier one.
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux" | "freebsd") => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,liblychgate_c.so"),
        Ok("macos") => println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/liblychgate_c.dylib"),
        _ => {}
    }
}
