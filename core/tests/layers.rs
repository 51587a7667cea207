//! Undo finds a change's value wherever it lies in the stack.

use lychgate_core::{Attributes, ChangeId, Kind, MemberId, Node, Path, Range, Root, Tree};

#[test]
fn a_value_is_retracted_beneath_older_and_other_changes() {
    let mut tree = Tree::default();
    tree.append(Root::BODY, vec![Node::element(Kind::Paragraph, "", Attributes::default(), Vec::new())]).unwrap();
    let range = Range::new(Path::new(Root::BODY, &[0]), 1);
    let stack =
        [(1, 5), (2, 0), (1, 3), (3, 9), (1, 4)].map(|(author, serial)| ChangeId::new(MemberId(author), serial));
    for writer in stack {
        tree.write(&range, (&"key".into(), Some(&writer.to_string().into())), writer, 0).unwrap();
    }
    for (undone, shown) in [(0, Some("1.4")), (2, Some("1.4")), (4, Some("3.9")), (3, Some("2.0")), (1, None)] {
        tree.switch_writer(stack[undone], true);
        assert_eq!(tree.element(&range.start).unwrap().attribute("key"), shown);
        assert_eq!(tree.check(), Ok(()));
    }
}

/// A paragraph whose one character, and which itself, has had `count` values.
fn restyled(count: u32) -> Tree {
    let (mut tree, first) = (Tree::default(), Attributes::from_iter([("key", "first")]));
    tree.append(Root::BODY, vec![Node::element(Kind::Paragraph, "", first.clone(), vec![Node::text("a", first)])])
        .unwrap();
    for (serial, path) in (0..count).flat_map(|serial| [(serial, &[0][..]), (serial, &[0, 0])]) {
        let (range, value) = (Range::new(Path::new(Root::BODY, path), 1), serial.to_string().into());
        tree.write(&range, (&"key".into(), Some(&value)), ChangeId::new(MemberId(1), serial), 0).unwrap();
    }
    tree
}

#[test]
fn undo_reaches_every_layer_of_a_split_paragraph_also_after_a_snapshot() {
    let mut tree = restyled(300);
    tree.split(&Path::new(Root::BODY, &[0, 1]), &Path::new(Root::BODY, &[0])).unwrap();
    for mut tree in [Tree::unpack(&tree.pack()).unwrap(), tree] {
        for serial in (0..300).rev() {
            assert_eq!(tree.element(&[0, 1]).unwrap().attribute("key"), Some(&*serial.to_string()));
            tree.switch_writer(ChangeId::new(MemberId(1), serial), true);
        }
        assert_eq!((tree.element(&[0, 1]).unwrap().attribute("key"), tree.check()), (Some("first"), Ok(())));
    }
}

#[test]
fn new_text_follows_the_undo_of_every_value_of_its_neighbour() {
    let mut tree = restyled(300);
    let values = |tree: &Tree, offset| {
        tree.element(&[0, 0]).unwrap().slots_from(offset).next().unwrap().child.attributes().clone()
    };
    let inherited = values(&tree, 0).inherited(|_| true);
    tree.insert_like(&Path::new(Root::BODY, &[0, 1]), &[Node::text("b", Attributes::default())], &inherited).unwrap();
    for serial in (0..300).rev() {
        assert_eq!(values(&tree, 1).get("key"), Some(&*serial.to_string()));
        tree.switch_writer(ChangeId::new(MemberId(1), serial), true);
    }
    assert_eq!((values(&tree, 0).get("key"), values(&tree, 1).get("key")), (Some("first"), Some("first")));
}
