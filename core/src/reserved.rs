//! The attribute keys that mean something to the tree and to transformation. All others belong to the schema on top.
//!
//! Their spellings are stored in snapshots and logs, and so are fixed. A key that starts with `!` is not copied by a split.

/// On a moved block: the names of the [`Kind::Place`](crate::Kind::Place)s to which it was moved.
pub const PLACE: &str = "~place";

/// Ends the name of a place that was made in a removed container which typing kept in sight. Blocks stand there all
/// the same, since their mover saw it.
#[doc(hidden)]
pub const IN_VACATED: &str = "+";

/// On a paragraph that was merged across the edge of a move: the places on both sides of that edge. The merge holds
/// only while they stay the same.
pub const SEAM: &str = "!~joins";

/// On text: a value that does not spread to what is typed at its edge at the same time, as other values do.
pub const BOUNDED: &str = "~link";

/// On a record: the record matters only while the value of some attribute is its name.
pub const KEPT_WHILE_NAMED: &str = "!~while-named";

/// On a record that is [`KEPT_WHILE_NAMED`]: its bulk, which a trim drops with the last element that names the record.
pub const PAYLOAD: &str = "~data";

/// On a mark: it outlives the container around it, so a trim keeps it whole.
pub const OUTLIVES: &str = "!~outlives";

/// On a cell: the merged area that it belongs to. A grid lists such cells, so that finding them needs no pass over it.
pub const AREA: &str = "~area";
