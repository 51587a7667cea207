//! Replays recorded typing of two people through editors and a sequencer, with newlines as paragraph breaks.

use std::collections::VecDeque;

use lychgate::operations::ReplaceText;
use lychgate::{Editor, MemberId, Sequencer};
use serde_json::{Value, json};

struct Agent {
    editor: Editor,
    /// One message for each revision, with whether it holds the other agent's change.
    inbox: VecDeque<(Vec<u8>, bool)>,
    seen: usize,
}

/// File order is the order of history. Each agent is given just those of the other's changes that its next
/// transaction descends from. Returns how many transactions were made without knowing all before them.
fn replay(trace: &Value) -> usize {
    let mut sequencer = Sequencer::from_xml("<text:p/>").unwrap();
    let mut agents = [0, 1].map(|id| {
        let mut editor = Editor::from_xml("<text:p/>", MemberId(id)).unwrap();
        sequencer.receive(MemberId(id), &editor.poll_message().unwrap()).unwrap();
        editor.receive(&sequencer.poll_message(MemberId(id)).unwrap()).unwrap();
        Agent { editor, inbox: VecDeque::new(), seen: 0 }
    });
    let (mut clocks, mut made, mut concurrent) = (Vec::<[usize; 2]>::new(), [0, 0], 0);
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    for transaction in trace["txns"].as_array().unwrap() {
        let (own, other) = (number(&transaction["agent"]), 1 - number(&transaction["agent"]));
        let known = transaction["parents"]
            .as_array()
            .unwrap()
            .iter()
            .map(|parent| clocks[number(parent)][other])
            .max()
            .unwrap_or(0);
        concurrent += usize::from(known < made[other]);
        while agents[own].seen < known {
            let (message, is_others) = agents[own].inbox.pop_front().unwrap();
            agents[own].editor.receive(&message).unwrap();
            agents[own].seen += usize::from(is_others);
        }
        for patch in transaction["patches"].as_array().unwrap() {
            let editor = &mut agents[own].editor;
            editor
                .apply(ReplaceText::new(number(&patch[0]) as u32, number(&patch[1]) as u32, patch[2].as_str().unwrap()))
                .unwrap();
            sequencer.receive(editor.member(), &editor.poll_message().unwrap()).unwrap();
            sequencer.confirm_stored(sequencer.revision()).unwrap();
            for (index, agent) in agents.iter_mut().enumerate() {
                agent.inbox.push_back((sequencer.poll_message(agent.editor.member()).unwrap(), index != own));
            }
            made[own] += 1;
        }
        clocks.push(if own == 0 { [made[0], known] } else { [known, made[1]] });
    }
    for agent in &mut agents {
        agent.inbox.iter().for_each(|(message, _)| agent.editor.receive(message).unwrap());
        assert!(
            agent.editor.document().text() == trace["endContent"],
            "member {} ends with another text",
            agent.editor.member()
        );
    }
    assert!(sequencer.document().text() == trace["endContent"]);
    concurrent
}

#[test]
fn a_small_concurrent_trace_ends_with_its_text() {
    let trace = json!({"endContent": "Oh\nhi!", "txns": [
        {"agent": 0, "parents": [], "patches": [[0, 0, "h\ni"]]},
        {"agent": 1, "parents": [0], "patches": [[1, 1, ""], [2, 0, "!"]]},
        {"agent": 0, "parents": [0], "patches": [[0, 0, "Oh\n"]]},
    ]});
    assert_eq!(replay(&trace), 1);
}

#[test]
#[ignore = "needs a concurrent editing trace, gzipped, in LYCHGATE_TRACE"]
fn a_recorded_trace_ends_with_its_text() {
    let file = std::fs::File::open(std::env::var("LYCHGATE_TRACE").unwrap()).unwrap();
    let trace = serde_json::from_reader(std::io::BufReader::new(flate2::read::GzDecoder::new(file))).unwrap();
    let concurrent = replay(&trace);
    println!("{concurrent} transactions were concurrent");
    assert!(concurrent > 0);
}
