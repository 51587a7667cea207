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
