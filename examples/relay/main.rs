//! A relay and three clients, each a process, on the loopback interface. The relay is killed while they type.
//!
//! `cargo run --example relay` runs the whole show in a temporary folder, and checks that nothing was lost.

mod client;
mod link;
mod server;
mod show;
mod store;

use std::path::Path;
use std::time::Duration;
use std::{env, process, thread};

use lychgate::MemberId;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// No process outlives this, even if the show itself is killed.
const TIME_LIMIT: Duration = Duration::from_secs(60);

fn main() -> Outcome {
    let arguments: Vec<String> = env::args().skip(1).collect();
    if !arguments.is_empty() {
        thread::spawn(|| {
            thread::sleep(TIME_LIMIT);
            eprintln!("out of time");
            process::exit(1);
        });
    }
    match &arguments[..] {
        [] => show::run(),
        [role, folder] if role == "server" => server::run(Path::new(folder)),
        [role, folder, member] if role == "client" => client::run(Path::new(folder), MemberId(member.parse()?)),
        _ => Err("usage: relay [server FOLDER | client FOLDER MEMBER]".into()),
    }
}
