//! Confirms that a load or a store of generated code lies inside its array, in a run that asks.

use std::ops::Range;

use gp2_rt::layout::{Area, extent};

use super::{Context, Frame};
use crate::Error;

impl Frame<'_> {
    /// The addresses of an area, if that is a part of a frame.
    pub(super) fn extent(&self, area: Area) -> Option<Range<usize>> {
        Some(match area {
            Area::Frame => extent(std::slice::from_ref(&self.header)),
            Area::Constants => extent(&self.header.constants),
            Area::LabelArguments => extent(&self.header.labels),
            Area::HandleArguments => extent(&self.header.handles),
            Area::Windows => extent(&self.header.windows),
            Area::Tables => extent(&self.header.pairs),
            Area::Counts => extent(&self.header.counts),
            _ => return None,
        })
    }
}

impl Context<'_, '_> {
    pub(super) fn check_access(
        &self,
        area: Area,
        access: Range<usize>,
        in_frames: [Option<Range<usize>>; 2],
    ) -> Result<(), Error> {
        let end = access
            .end
            .saturating_add(self.machine.options.audit.misplace);
        let holds = |array: Range<usize>| array.start <= access.start && end <= array.end;
        if in_frames.into_iter().flatten().any(holds) || self.graph.any_extent(area, &holds) {
            return Ok(());
        }
        Err(Error::Internal(format!(
            "the code of `{}` would reach {access:#x?}, which is outside {area:?}",
            self.origin().path
        )))
    }
}
