//! wasm-bindgen's generator, without the test server and TLS that make its own command line slow to build.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: lychgate-wasm-glue MODULE.wasm FOLDER".into());
    };
    let mut generator = wasm_bindgen_cli_support::Bindgen::new();
    generator.input_path(module).out_name("engine").web(true)?.typescript(true);
    Ok(generator.remove_name_section(true).remove_producers_section(true).generate(folder)?)
}
