//! The pictures that came with the file. Snapshots drop one once a trim has forgotten its frame, so a restore that
//! brings the frame back must bring the picture too.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use lychgate_core::{ElementRef, KEPT_WHILE_NAMED, Kind, Node, Path, Tree};
use lychgate_ops::{Step, Transaction};
use lychgate_xml::picture::sniff;

use crate::Shell;
use crate::model::keys::{DATA, MEDIA_TYPE};
use crate::model::opaque::is_drawing;
use crate::model::{EditError, PICTURES, walk};

/// Adds the parts of `shell` that `wanted` shows and to which the transaction's tree has lost all references.
pub fn bring_pictures(transaction: &mut Transaction<'_>, wanted: &Tree, shell: &Shell) -> Result<(), EditError> {
    let mut lost = BTreeMap::new();
    walk(wanted.body(), &mut |element| lost.extend(reference(element).map(|path| (path, element))));
    strike_out_referred(transaction.tree().body(), &mut lost);
    for (path, element) in lost {
        if [wanted, transaction.tree()].iter().any(|tree| tree.named(PICTURES, path).is_some()) {
            continue;
        }
        if &**element.name() == "draw:object" && shell.part(wanted, &format!("{path}/content.xml")).is_some() {
            let cause = format!("the embedded object {path:?} is forgotten, and only a saved revision still has it");
            return Err(EditError::Refused(cause));
        }
        let Some(bytes) = shell.part(wanted, path) else { continue };
        let end = transaction.tree().root(PICTURES).map_or(0, ElementRef::len);
        transaction.push(Step::insert(Path::new(PICTURES, &[end]), record(path, &bytes)))?;
    }
    Ok(())
}

fn reference(element: ElementRef<'_>) -> Option<&str> {
    if is_drawing(element.name()) { element.attribute("xlink:href") } else { None }
}

/// Buried elements count too.
fn strike_out_referred(parent: ElementRef<'_>, paths: &mut BTreeMap<&str, ElementRef<'_>>) {
    for element in parent.elements() {
        if let Some(path) = reference(element) {
            paths.remove(path);
        }
        strike_out_referred(element, paths);
    }
}

fn record(path: &str, bytes: &[u8]) -> Node {
    let media_type = sniff(bytes).map_or("application/octet-stream", |kind| kind.media_type);
    let data = BASE64_STANDARD.encode(bytes);
    let attributes = [(MEDIA_TYPE, media_type), (DATA, &data), (KEPT_WHILE_NAMED, "")].into_iter().collect();
    Node::element(Kind::Mark, path, attributes, Vec::new())
}
