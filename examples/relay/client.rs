//! A member who types numbered words, online or not, and prints the text once everybody's have arrived.

use std::net::{Ipv4Addr, TcpStream};
use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use lychgate::operations::InsertText;
use lychgate::{Editor, MemberId};
use tungstenite::{Message, WebSocket};

use crate::Outcome;
use crate::link::{Link, PATIENCE, PORT_FILE};
use crate::show::{MEMBERS, WORDS, WORDS_BEFORE_KILL, word};

const TICK: Duration = Duration::from_millis(5);

pub(crate) fn run(folder: &Path, member: MemberId) -> Outcome {
    let (mut editor, link) = loop {
        match join(folder, member) {
            Ok(joined) => break joined,
            Err(_) => thread::sleep(TICK),
        }
    };
    let (mut link, mut typed, mut to_type) = (Some(link), 0, WORDS_BEFORE_KILL);
    while !editor.is_acknowledged() || editor.document().text().split_whitespace().count() < MEMBERS * WORDS {
        if typed < to_type {
            type_word(&mut editor, typed)?;
            typed += 1;
        }
        if let Some(open) = &mut link {
            if !exchange(&mut editor, open)? {
                eprintln!("member {member}: offline at revision {}, and typing on", editor.revision());
                (link, to_type) = (None, WORDS);
            }
        } else if let Ok(open) = connect(folder, &format!("resume {member}")).and_then(Link::new) {
            editor.reconnect();
            link = Some(open);
        }
        thread::sleep(TICK);
    }
    println!("{}", editor.document().text());
    Ok(())
}

fn connect(folder: &Path, greeting: &str) -> Outcome<WebSocket<TcpStream>> {
    let port: u16 = fs::read_to_string(folder.join(PORT_FILE))?.parse()?;
    let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
    stream.set_read_timeout(Some(PATIENCE))?;
    let (mut socket, _) = tungstenite::client(format!("ws://127.0.0.1:{port}/"), stream)?;
    socket.send(Message::text(greeting))?;
    Ok(socket)
}

fn join(folder: &Path, member: MemberId) -> Outcome<(Editor, Link)> {
    let mut socket = connect(folder, &format!("join {member}"))?;
    Ok((Editor::join(&socket.read()?.into_data(), member)?, Link::new(socket)?))
}

/// Everybody types between the same words of one paragraph, so that their edits collide.
fn type_word(editor: &mut Editor, number: usize) -> Outcome {
    let text = editor.document().text();
    let position = text[..text.len() / 2].rfind(' ').map_or(0, |space| space + 1);
    editor.apply(InsertText::new(position as u32, &format!("{} ", word(editor.member(), number))))?;
    Ok(())
}

/// Returns whether the connection still stands. An error is the end of this member's session.
fn exchange(editor: &mut Editor, link: &mut Link) -> Result<bool, lychgate::Error> {
    loop {
        match link.receive() {
            Ok(Some(message)) => editor.receive(&message)?,
            Ok(None) => return Ok(std::iter::from_fn(|| editor.poll_message()).all(|bytes| link.send(bytes).is_ok())),
            Err(_) => return Ok(false),
        }
    }
}
