//! Names for what has no fixed address: locals, thread-local variables, and the parts of blocks from the heap.

use gimli::{Operation, UnitOffset, UnitRef};

use super::{DebugInfo, Entry, Reader, spell, steps_into};

/// The register that holds a frame's base.
const EBP: gimli::Register = gimli::X86::EBP;
/// How far the canonical frame address lies above that: past the saved base and the return address.
const CFA: i64 = 8;

impl DebugInfo {
    /// The expression for what lies at `offset` from the base of a frame of `function`, and how many bytes its
    /// variable has from there on.
    pub fn local(
        &self,
        (unit, function): (UnitRef<Reader>, UnitOffset),
        offset: i64,
        longest: bool,
    ) -> Option<(String, u32)> {
        let function = self.entry(function.to_unit_section_offset(&unit.header))?;
        let base = match function.sole_operation(gimli::DW_AT_frame_base) {
            Some(Operation::CallFrameCFA) => Some(CFA),
            Some(Operation::Register { register: EBP }) => Some(0),
            _ => None,
        };
        function.locals().into_iter().find_map(|variable| {
            let start = match variable.sole_operation(gimli::DW_AT_location)? {
                Operation::FrameOffset { offset } => base? + offset,
                Operation::RegisterOffset { register: EBP, offset, .. } => offset,
                _ => return None,
            };
            let offset = (offset - start).try_into().ok()?;
            Some((variable.part_at(offset, longest)?, variable.type_of()?.size()? - offset))
        })
    }

    /// The same, at `offset` into a thread's own variables.
    pub fn thread_local(&self, offset: u32, longest: bool) -> Option<String> {
        let (&start, &position) = self.thread_locals.range(..=offset).next_back()?;
        self.entry(position)?.part_at(offset - start, longest)
    }

    /// The same, at `offset` into a block of so many `bytes`, which `function` assigns to the pointer `target` in this `line`.
    pub fn in_block(
        &self,
        (unit, function): (UnitRef<Reader>, UnitOffset),
        (target, line): (&str, u32),
        [offset, bytes]: [u32; 2],
        longest: bool,
    ) -> Option<String> {
        let function = self.entry(function.to_unit_section_offset(&unit.header))?;
        let element = self.type_of_expression(&function, target, line)?.target()?;
        let size =
            element.size().filter(|&size| size > 0 && bytes % size == 0 && offset < bytes)?;
        let steps = steps_into(String::new(), &element, offset % size)?;
        let is_object = steps.iter().any(|step| step.is_kernel_object);
        let inside = (longest || is_object).then(|| spell(&steps, longest))?;
        Some(match inside.strip_prefix('.') {
            _ if bytes > size => format!("{target}[{}]{inside}", offset / size),
            Some(field) => format!("{target}->{field}"),
            None if inside.is_empty() => format!("*{target}"),
            None => format!("(*{target}){inside}"),
        })
    }

    /// For an expression such as `queue->slots[i]`, in this `line` of a function.
    fn type_of_expression<'a>(
        &'a self,
        function: &Entry<'a>,
        expression: &str,
        line: u32,
    ) -> Option<Entry<'a>> {
        let split = |text: &'_ str| {
            text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len())
        };
        let (name, mut rest) = expression.split_at(split(expression));
        let is_named = |name: &str, it: &Entry| it.name().as_deref() == Some(name);
        let locals = function.locals().into_iter().filter(|it| is_named(name, it));
        let declared = |it: &Entry| it.number(gimli::DW_AT_decl_line);
        let local = locals.filter(|it| declared(it) <= Some(line)).max_by_key(declared);
        let statics =
            || self.variables.values().flatten().filter_map(|&position| self.entry(position));
        let mut found = local
            .or_else(|| statics().find(|it| it.crate_name().is_none() && is_named(name, it)))?
            .type_of()?;
        while !rest.is_empty() {
            if rest.starts_with('[') {
                (found, rest) = (found.target()?, rest.split_once(']')?.1);
                continue;
            }
            (found, rest) = match rest.strip_prefix("->") {
                Some(rest) => (found.target()?, rest),
                None => (found, rest.strip_prefix('.')?),
            };
            let (field, after) = rest.split_at(split(rest));
            let members = found.without_aliases().children(gimli::DW_TAG_member);
            (found, rest) = (members.iter().find(|it| is_named(field, it))?.type_of()?, after);
        }
        Some(found)
    }
}

impl<'a> Entry<'a> {
    /// The variables and parameters of a function, in all its blocks.
    fn locals(&self) -> Vec<Entry<'a>> {
        let scopes = [gimli::DW_TAG_lexical_block, gimli::DW_TAG_inlined_subroutine];
        let inner =
            scopes.into_iter().flat_map(|tag| self.children(tag)).flat_map(|scope| scope.locals());
        let own = [gimli::DW_TAG_variable, gimli::DW_TAG_formal_parameter];
        own.into_iter().flat_map(|tag| self.children(tag)).chain(inner).collect()
    }

    fn without_aliases(self) -> Self {
        self.alias_of().map_or(self, Self::without_aliases)
    }

    /// What a pointer points to, or the element of an array that has one dimension.
    fn target(self) -> Option<Self> {
        let plain = self.without_aliases();
        let is_row = plain.die.tag() == gimli::DW_TAG_array_type
            && plain.children(gimli::DW_TAG_subrange_type).len() == 1;
        (is_row || plain.die.tag() == gimli::DW_TAG_pointer_type).then(|| plain.type_of())?
    }

    /// How far a thread-local variable lies from the first.
    pub(super) fn thread_local_offset(&self) -> Option<u32> {
        let location = self.die.attr(gimli::DW_AT_location)?.exprloc_value()?;
        let mut operations = location.operations(self.unit.encoding());
        let offset = match operations.next().ok()?? {
            Operation::UnsignedConstant { value } | Operation::Address { address: value } => value,
            _ => return None,
        };
        matches!(operations.next().ok()??, Operation::TLS).then_some(offset as u32)
    }
}
