//! The relay: takes messages, stores them, passes them on. It prints each revision that it has stored.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::Path;
use std::thread;
use std::time::Duration;

use lychgate::{MemberId, Sequencer};
use tungstenite::Message;

use crate::Outcome;
use crate::link::{Link, PATIENCE, PORT_FILE};
use crate::store::{Store, replace};

pub(crate) fn run(folder: &Path) -> Outcome {
    let (mut store, mut sequencer) = Store::open(folder)?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    listener.set_nonblocking(true)?;
    replace(folder, PORT_FILE, listener.local_addr()?.port().to_string().as_bytes())?;
    eprintln!("relay: serving from revision {}", sequencer.revision());

    let mut links = BTreeMap::new();
    loop {
        while let Ok((stream, _)) = listener.accept() {
            match admit(stream, &sequencer) {
                Ok((member, link)) => drop(links.insert(member, link)),
                Err(error) => eprintln!("relay: a connection failed: {error}"),
            }
        }
        for_each_link(&mut links, &mut sequencer, take_messages);
        if let Some(revision) = store.commit(&mut sequencer)? {
            println!("{revision}");
        }
        for_each_link(&mut links, &mut sequencer, send_messages);
        thread::sleep(Duration::from_millis(2));
    }
}

/// A client's first message is `join MEMBER` or `resume MEMBER`. A real host authenticates the member here.
fn admit(stream: TcpStream, sequencer: &Sequencer) -> Outcome<(MemberId, Link)> {
    stream.set_nonblocking(false)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let mut socket = tungstenite::accept(stream)?;
    let greeting = socket.read()?.into_text()?;
    let (wish, member) = greeting.split_once(' ').ok_or("the greeting names no member")?;
    if wish == "join" {
        socket.send(Message::binary(sequencer.snapshot()?))?;
    }
    Ok((MemberId(member.parse()?), Link::new(socket)?))
}

/// Drops the links on which `serve` fails.
fn for_each_link(
    links: &mut BTreeMap<MemberId, Link>,
    sequencer: &mut Sequencer,
    serve: fn(MemberId, &mut Link, &mut Sequencer) -> Outcome,
) {
    links.retain(|member, link| serve(*member, link, sequencer).inspect_err(|_| sequencer.disconnect(*member)).is_ok());
}

fn take_messages(member: MemberId, link: &mut Link, sequencer: &mut Sequencer) -> Outcome {
    while let Some(message) = link.receive()? {
        // The link stays, so that the member hears of the refusal.
        if let Err(error) = sequencer.receive(member, &message) {
            eprintln!("relay: refused member {member}: {error}");
        }
    }
    Ok(())
}

fn send_messages(member: MemberId, link: &mut Link, sequencer: &mut Sequencer) -> Outcome {
    std::iter::from_fn(|| sequencer.poll_message(member)).try_for_each(|message| link.send(message))
}
