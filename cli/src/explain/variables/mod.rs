//! Names the parts of variables, by walking down their types in the debug information.

mod dynamic;

use std::collections::{BTreeMap, HashMap};
use std::iter;
use std::sync::Arc;

use gimli::{AttributeValue, DebuggingInformationEntry, DwAt, DwTag, Dwarf, Operation};
use gimli::{Unit, UnitOffset, UnitRef, UnitSectionOffset};

use super::crates;
use super::spelling::with_offset;

/// The bytes of a section of debug information.
pub type Reader = gimli::EndianArcSlice<gimli::LittleEndian>;

const KERNEL_TYPEDEFS: [&str; 16] = [
    "eos_tcb_t",
    "eos_semaphore_t",
    "eos_mqueue_t",
    "eos_mutex_t",
    "eos_condition_t",
    "eos_event_t",
    "eos_pool_t",
    "eos_counter_t",
    "eos_alarm_t",
    "sem_t",
    "pthread_mutex_t",
    "pthread_spinlock_t",
    "pthread_cond_t",
    "pthread_rwlock_t",
    "pthread_barrier_t",
    "pthread_once_t",
];

/// The only parts of a kernel object that have names of their own.
const QUEUE_SEMAPHORES: [&str; 2] = [".putsem", ".getsem"];

/// An index of the debug information. Types are read only when an address leads to them.
pub struct DebugInfo {
    dwarf: Arc<Dwarf<Reader>>,
    units: Vec<Unit<Reader>>,
    /// The static variables at each address. Those of size 0 share theirs with another.
    variables: HashMap<u32, Vec<UnitSectionOffset>>,
    /// The thread-local variables, by their offsets.
    thread_locals: BTreeMap<u32, UnitSectionOffset>,
    /// Where each top-level entry starts, with its name if it is a Rust crate's namespace.
    crates: BTreeMap<UnitSectionOffset, Option<String>>,
}

impl DebugInfo {
    /// Finds the static variables and the crates, in one pass over all entries.
    pub fn index(dwarf: Arc<Dwarf<Reader>>) -> gimli::Result<DebugInfo> {
        let units = dwarf.units().map(|header| dwarf.unit(header?));
        let mut index = DebugInfo {
            units: units.collect::<Result<_, _>>()?,
            dwarf,
            variables: HashMap::new(),
            thread_locals: BTreeMap::new(),
            crates: BTreeMap::new(),
        };
        for unit in &index.units {
            // Most entries are of no interest, and skipping is much faster than parsing.
            let mut entries = unit.entries_raw(None)?;
            while !entries.is_empty() {
                let (offset, depth) = (entries.next_offset(), entries.next_depth());
                let Some(layout) = entries.read_abbreviation()? else {
                    continue;
                };
                entries.skip_attributes(layout.attributes())?;

                let position = offset.to_unit_section_offset(&unit.header);
                if depth == 1 {
                    let is_crate = layout.tag() == gimli::DW_TAG_namespace;
                    let name = is_crate.then(|| index.entry(position)?.name());
                    index.crates.insert(position, name.flatten());
                }
                let variable = (layout.tag() == gimli::DW_TAG_variable)
                    .then(|| index.entry(position))
                    .flatten();
                match variable.map(|it| (it.static_address(), it.thread_local_offset())) {
                    Some((Some(address), _)) => {
                        index.variables.entry(address).or_default().push(position)
                    }
                    Some((_, Some(offset))) => _ = index.thread_locals.insert(offset, position),
                    _ => {}
                }
            }
        }
        Ok(index)
    }

    /// The Rust crate that defines a function, which may be an inlined copy.
    pub fn crate_of(&self, unit: UnitRef<Reader>, function: UnitOffset) -> Option<&str> {
        let function = self.entry(function.to_unit_section_offset(&unit.header))?;
        iter::successors(Some(function), Entry::origin).last()?.crate_name()
    }

    /// Whether a C function of this name is defined here, with the type `void`.
    pub fn returns_nothing(&self, function: &str) -> bool {
        let tops = self.crates.keys().flat_map(|&position| self.entry(position));
        let mut functions = tops.filter(|it| it.die.tag() == gimli::DW_TAG_subprogram);
        functions.any(|it| {
            let is_defined = !it.die.has_attr(gimli::DW_AT_declaration);
            is_defined && it.name().as_deref() == Some(function) && it.type_of().is_none()
        })
    }

    /// The expression for what lies `offset` bytes into the variable at `start`.
    pub fn expression(&self, start: u32, offset: u32, longest: bool) -> Option<String> {
        self.variables
            .get(&start)?
            .iter()
            .find_map(|&position| self.entry(position)?.part_at(offset, longest))
    }

    fn entry(&self, position: UnitSectionOffset) -> Option<Entry<'_>> {
        let after = self.units.partition_point(|unit| unit.header.offset() <= position);
        let unit = self.units[..after].last()?.unit_ref(&self.dwarf);
        let die = unit.entry(position.to_unit_offset(&unit.header)?).ok()?;
        Some(Entry { index: self, unit, die })
    }
}

/// One step on the way from a variable down to an address.
struct Step {
    /// What it adds to the expression: `table`, `.seats`, `[1]`, or nothing for a typedef.
    text: String,
    /// How far the address lies from the start of this part.
    offset: u32,
    is_kernel_object: bool,
}

/// The expression that these steps make: all of them if that is to be the `longest`, or else as far as the object.
fn spell(steps: &[Step], longest: bool) -> String {
    let join = |steps: &[Step]| String::from_iter(steps.iter().map(|step| &*step.text));
    if let Some(object) = steps.iter().position(|step| step.is_kernel_object) {
        let mut inside = steps[object + 1..].iter().map(|step| &*step.text);
        let semaphore = inside.find(|text| QUEUE_SEMAPHORES.contains(text));
        join(&steps[..=object]) + semaphore.unwrap_or_default()
    } else if longest {
        join(steps)
    } else if let Some(shortest) = steps.iter().position(|step| step.offset == 0) {
        join(&steps[..=shortest])
    } else {
        with_offset(join(&steps[..1]), steps[0].offset)
    }
}

/// The step to a part of type `part` and all steps below it, if `offset` lies within that part.
fn steps_into(text: String, part: &Entry, offset: u32) -> Option<Vec<Step>> {
    if offset >= part.size()? {
        return None;
    }
    let is_kernel_object = part.is_kernel_object();
    let below = match part.die.tag() {
        gimli::DW_TAG_structure_type | gimli::DW_TAG_union_type => steps_into_member(part, offset),
        gimli::DW_TAG_array_type => steps_into_element(part, offset),
        _ => part.alias_of().and_then(|inner| steps_into(String::new(), &inner, offset)),
    };
    let step = Step { text, offset, is_kernel_object };
    Some(iter::once(step).chain(below.unwrap_or_default()).collect())
}

fn steps_into_member(parent: &Entry, offset: u32) -> Option<Vec<Step>> {
    // Nobody writes the private fields of `UnsafeCell` or `MaybeUninit`.
    let is_wrapper = parent.crate_name() == Some("core");
    let members = parent.children(gimli::DW_TAG_member).into_iter();
    let ways =
        members.filter(|member| !member.die.has_attr(gimli::DW_AT_bit_size)).filter_map(|member| {
            let start = member.number(gimli::DW_AT_data_member_location).unwrap_or(0);
            let offset = offset.checked_sub(start)?;
            let name = member.name().filter(|_| !is_wrapper);
            let text = name.map(|name| selector(&name)).unwrap_or_default();
            steps_into(text, &member.type_of()?, offset)
        });
    // In a union, take the first member that leads to a kernel object, if any does.
    ways.min_by_key(|steps| !steps.iter().any(|step| step.is_kernel_object))
}

fn steps_into_element(array: &Entry, mut offset: u32) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    let mut stride = array.size()?;
    for length in array.lengths()? {
        stride /= length;
        let text = format!("[{}]", offset / stride);
        offset %= stride;
        steps.push(Step { text, offset, is_kernel_object: false });
    }
    steps.extend(steps_into(String::new(), &array.type_of()?, offset)?);
    Some(steps)
}

/// How the source selects a member. rustc calls the fields of a tuple `__0`, `__1` and so on.
fn selector(member: &str) -> String {
    match member.strip_prefix("__").map(str::parse::<u32>) {
        Some(Ok(number)) => format!(".{number}"),
        _ => format!(".{member}"),
    }
}

/// A variable, function, type or member, with the means to follow its references.
struct Entry<'a> {
    index: &'a DebugInfo,
    unit: UnitRef<'a, Reader>,
    die: DebuggingInformationEntry<Reader>,
}

impl<'a> Entry<'a> {
    fn name(&self) -> Option<String> {
        match self.die.attr_value(gimli::DW_AT_name) {
            Some(name) => Some(String::from_utf8_lossy(&self.unit.attr_string(name).ok()?).into()),
            None => self.origin()?.name(),
        }
    }

    fn type_of(&self) -> Option<Entry<'a>> {
        self.follow(gimli::DW_AT_type).or_else(|| self.origin()?.type_of())
    }

    /// The declaration that this entry completes, or the original that it is a copy of.
    fn origin(&self) -> Option<Entry<'a>> {
        self.follow(gimli::DW_AT_specification)
            .or_else(|| self.follow(gimli::DW_AT_abstract_origin))
    }

    /// The type behind a typedef or a qualifier.
    fn alias_of(&self) -> Option<Entry<'a>> {
        let aliases = [
            gimli::DW_TAG_typedef,
            gimli::DW_TAG_const_type,
            gimli::DW_TAG_volatile_type,
            gimli::DW_TAG_atomic_type,
        ];
        aliases.contains(&self.die.tag()).then(|| self.type_of())?
    }

    fn crate_name(&self) -> Option<&'a str> {
        let position = self.die.offset().to_unit_section_offset(&self.unit.header);
        let (_, name) = self.index.crates.range(..=position).next_back()?;
        name.as_deref()
    }

    /// The expression for what lies `offset` bytes into this variable.
    fn part_at(&self, offset: u32, longest: bool) -> Option<String> {
        Some(spell(&steps_into(self.name()?, &self.type_of()?, offset)?, longest))
    }

    /// With more operations, a location may be that of a local pointer whose value the first gives.
    fn sole_operation(&self, attribute: DwAt) -> Option<Operation<Reader>> {
        let mut operations =
            self.die.attr(attribute)?.exprloc_value()?.operations(self.unit.encoding());
        operations.next().ok()?.filter(|_| matches!(operations.next(), Ok(None)))
    }

    /// Where a variable lies, if it lies in one piece at a fixed address.
    fn static_address(&self) -> Option<u32> {
        match self.sole_operation(gimli::DW_AT_location)? {
            Operation::Address { address } => Some(address as u32),
            Operation::AddressIndex { index } => Some(self.unit.address(index).ok()? as u32),
            _ => None,
        }
    }

    fn is_kernel_object(&self) -> bool {
        match self.die.tag() {
            gimli::DW_TAG_typedef => {
                self.name().is_some_and(|name| KERNEL_TYPEDEFS.contains(&&*name))
            }
            gimli::DW_TAG_structure_type => self.crate_name().is_some_and(crates::is_kernel),
            _ => false,
        }
    }

    fn size(&self) -> Option<u32> {
        match self.die.tag() {
            gimli::DW_TAG_array_type => {
                let element = self.type_of()?.size()?;
                self.lengths()?.into_iter().try_fold(element, u32::checked_mul)
            }
            // rustc gives no size for pointers.
            gimli::DW_TAG_pointer_type => Some(self.unit.header.address_size().into()),
            _ => self.number(gimli::DW_AT_byte_size).or_else(|| self.type_of()?.size()),
        }
    }

    /// The length of each dimension of an array. rustc gives a count, and gcc the last index.
    fn lengths(&self) -> Option<Vec<u32>> {
        let length = |dimension: &Entry| {
            let count = dimension.number(gimli::DW_AT_count);
            count.or_else(|| dimension.number(gimli::DW_AT_upper_bound)?.checked_add(1))
        };
        self.children(gimli::DW_TAG_subrange_type).iter().map(length).collect()
    }

    fn number(&self, attribute: DwAt) -> Option<u32> {
        self.die.attr(attribute)?.udata_value()?.try_into().ok()
    }

    fn follow(&self, attribute: DwAt) -> Option<Entry<'a>> {
        self.index.entry(match self.die.attr_value(attribute)? {
            AttributeValue::UnitRef(offset) => offset.to_unit_section_offset(&self.unit.header),
            // Link-time optimization makes references from one unit to another.
            AttributeValue::DebugInfoRef(offset) => UnitSectionOffset(offset.0),
            _ => return None,
        })
    }

    fn children(&self, tag: DwTag) -> Vec<Entry<'a>> {
        let mut children = Vec::new();
        if let Ok(mut tree) = self.unit.entries_tree(Some(self.die.offset()))
            && let Ok(root) = tree.root()
        {
            let mut nodes = root.children();
            while let Ok(Some(node)) = nodes.next() {
                if node.entry().tag() == tag {
                    let die = node.entry().clone();
                    children.push(Entry { die, ..*self });
                }
            }
        }
        children
    }
}
