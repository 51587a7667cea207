//! Lets html5ever's tree builder write into a [`Dom`].

use super::dom::{Content, Dom, Element, NodeId};
use html5ever::tendril::StrTendril;
use html5ever::tree_builder::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::{Attribute, QualName, local_name, ns};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};

/// Carries its name, so that the tree builder never holds a borrow of the tree.
#[derive(Clone)]
pub(super) struct Handle {
    id: NodeId,
    name: QualName,
}

impl Handle {
    fn unnamed(id: NodeId) -> Self {
        Self { id, name: QualName::new(None, ns!(), local_name!("")) }
    }
}

pub(super) struct Sink {
    pub dom: RefCell<Dom>,
    /// Counts every copy: the parser repeats a misnested formatting element, attributes and all.
    pub attribute_bytes: Cell<usize>,
}

impl Sink {
    pub(super) fn new() -> Self {
        Self { dom: RefCell::new(Dom::new()), attribute_bytes: Cell::new(0) }
    }

    fn insert(&self, child: NodeOrText<Handle>, parent: NodeId, next: Option<NodeId>) {
        let mut dom = self.dom.borrow_mut();
        let id = match child {
            NodeOrText::AppendNode(node) => node.id,
            NodeOrText::AppendText(text) => {
                if let Some(previous) = dom.child_before(parent, next)
                    && let Content::Text(earlier) = &mut dom[previous].content
                {
                    return earlier.push_str(&text);
                }
                dom.create(Content::Text(text.to_string()))
            }
        };
        dom.insert(id, parent, next);
    }
}

impl TreeSink for Sink {
    type Handle = Handle;
    type Output = Dom;
    type ElemName<'a> = &'a QualName;

    fn finish(self) -> Dom {
        self.dom.into_inner()
    }

    fn get_document(&self) -> Handle {
        Handle::unnamed(Dom::ROOT)
    }

    fn elem_name<'a>(&'a self, target: &'a Handle) -> &'a QualName {
        &target.name
    }

    fn create_element(&self, name: QualName, attributes: Vec<Attribute>, _: ElementFlags) -> Handle {
        let bytes: usize = attributes.iter().map(|attribute| size_of::<Attribute>() + attribute.value.len()).sum();
        self.attribute_bytes.update(|total| total.saturating_add(bytes));
        let element = Element { name: name.local.clone(), attributes };
        Handle { id: self.dom.borrow_mut().create(Content::Element(element)), name }
    }

    fn create_comment(&self, text: StrTendril) -> Handle {
        Handle::unnamed(self.dom.borrow_mut().create(Content::Comment(text.trim().to_owned())))
    }

    fn create_pi(&self, _: StrTendril, _: StrTendril) -> Handle {
        self.create_comment(StrTendril::new())
    }

    fn append(&self, parent: &Handle, child: NodeOrText<Handle>) {
        self.insert(child, parent.id, None);
    }

    fn append_before_sibling(&self, sibling: &Handle, child: NodeOrText<Handle>) {
        let parent = self.dom.borrow()[sibling.id].parent;
        if let Some(parent) = parent {
            self.insert(child, parent, Some(sibling.id));
        }
    }

    fn append_based_on_parent_node(&self, sibling: &Handle, fallback_parent: &Handle, child: NodeOrText<Handle>) {
        let is_attached = self.dom.borrow()[sibling.id].parent.is_some();
        if is_attached { self.append_before_sibling(sibling, child) } else { self.append(fallback_parent, child) }
    }

    fn remove_from_parent(&self, target: &Handle) {
        self.dom.borrow_mut().detach(target.id);
    }

    fn reparent_children(&self, node: &Handle, new_parent: &Handle) {
        let mut dom = self.dom.borrow_mut();
        while let Some(child) = dom[node.id].first_child {
            dom.insert(child, new_parent.id, None);
        }
    }

    /// Templates are never read, so their content needs no tree of its own.
    fn get_template_contents(&self, target: &Handle) -> Handle {
        target.clone()
    }

    fn same_node(&self, a: &Handle, b: &Handle) -> bool {
        a.id == b.id
    }

    fn allow_declarative_shadow_roots(&self, _: &Handle) -> bool {
        false
    }

    fn parse_error(&self, _: Cow<'static, str>) {}
    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}
    fn set_quirks_mode(&self, _: QuirksMode) {}
    fn add_attrs_if_missing(&self, _: &Handle, _: Vec<Attribute>) {}
}
