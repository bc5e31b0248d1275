//! The services by which generated code asks indexes and edge tables, and files entries.

use gp2_plan::IndexId;
use gp2_rt::{
    FollowerId, Handle, Index, Pending, Ranks, Readiness, Store, StoredLabel, Window, Word,
};

use super::frame::Interruption;
use super::{Context, Frame, FrameBox, Status};
use crate::Error;

/// The answer of an index whose keys are of no use. It is no entry, as its handle is `NONE`.
pub(crate) const IRREGULAR: u64 = 1;

/// What must happen before an index can answer.
pub(super) enum Preparation<'a> {
    None,
    /// The function of this frame must run.
    Filing(*mut Frame<'a>),
    /// The search must start over.
    Restart,
}

fn handle(word: u64) -> Handle {
    Handle::from_bits(word as u32)
}

impl<'a> Context<'_, 'a> {
    #[inline]
    fn follower(&self) -> FollowerId {
        self.frame
            .aids
            .as_ref()
            .expect("only a fitted plan has indexes")
            .follower
    }

    #[inline]
    fn index(&mut self, number: usize) -> (&mut Index, &mut Pending, &Store) {
        let follower = self.follower();
        let (index, unfiled) = self.graph.listeners.follower(follower).index(number);
        (index, unfiled, &self.graph.store)
    }

    #[inline]
    pub(super) fn prepare_index(
        &mut self,
        number: usize,
        hub: u64,
    ) -> Result<Preparation<'a>, Error> {
        let follower = self.follower();
        Ok(
            match self.graph.listeners.prepare_query(
                &self.graph.store,
                follower,
                number,
                handle(hub),
            )? {
                Readiness::Ready => Preparation::None,
                Readiness::Behind => match self.filer(number) {
                    Some(filer) => Preparation::Filing(filer.address()),
                    None => Preparation::Filing(self.link_filer(number)?),
                },
                Readiness::JustWoken => {
                    self.frame.interruption = Some(Interruption::Woken);
                    Preparation::Restart
                }
            },
        )
    }

    #[inline]
    fn filer(&mut self, number: usize) -> &mut Option<FrameBox<'a>> {
        &mut self
            .frame
            .aids
            .as_mut()
            .expect("only a fitted plan has indexes")
            .filers[number]
    }

    #[cold]
    fn link_filer(&mut self, number: usize) -> Result<*mut Frame<'a>, Error> {
        let (plan, follower, id) = (
            self.plan()?,
            self.follower(),
            IndexId::from_u32(number as u32),
        );
        let function =
            self.machine
                .unit
                .fitted(self.frame.rule(), self.machine.flavour, &plan, Some(id))?;
        self.frame.make_room_for(&function.needs);
        let mut filer = FrameBox::new(self.frame.owner, self.frame.shared);
        filer.lists = self
            .graph
            .listeners
            .follower(follower)
            .lists_of(Some(number));
        self.for_frame(&mut filer).install(function)?;
        Ok(self.filer(number).insert(filer).address())
    }

    /// The first entry with a key and ranks within `limits`, in an index that is up to date.
    #[inline]
    pub(super) fn first_entry(
        &mut self,
        number: usize,
        hub: u64,
        key: u64,
        limits: Ranks,
    ) -> Result<u64, Error> {
        self.frame.windows[number] = Window::CLOSED;
        let (index, unfiled, store) = self.index(number);
        Ok(match index.start(store, handle(hub), key, limits)? {
            true => index.current(store, unfiled)?.unwrap_or(0).into(),
            false => IRREGULAR,
        })
    }

    #[inline]
    pub(super) fn next_entry(&mut self, number: usize, is_kept: u64) -> Result<u64, Error> {
        let (index, unfiled, store) = self.index(number);
        index.advance(is_kept != 0)?;
        let entry = index.current(store, unfiled)?;
        self.frame.windows[number] = index.window(store, unfiled);
        Ok(entry.unwrap_or(0).into())
    }

    pub(super) fn is_asked(&mut self, number: usize, hub: u64) -> Result<bool, Error> {
        Ok(self.index(number).0.knows(handle(hub)))
    }

    #[inline]
    pub(super) fn file(
        &mut self,
        number: usize,
        entry: u64,
        key: u64,
        rank: i64,
        second: i64,
    ) -> Result<(), Error> {
        Ok(self
            .index(number)
            .0
            .file(entry as u32, key, [rank, second])?)
    }

    pub(super) fn unfile(&mut self, number: usize, entry: u64) -> Result<(), Error> {
        self.index(number).0.unfile(entry as u32);
        Ok(())
    }

    pub(super) fn file_once(
        &mut self,
        number: usize,
        entry: u64,
        key: u64,
        rank: i64,
        second: i64,
    ) -> Result<(), Error> {
        let (index, _, store) = self.index(number);
        Ok(index.file_once(store, entry as u32, key, [rank, second])?)
    }

    pub(super) fn give_up_on(&mut self, number: usize, entry: u64) -> Result<(), Error> {
        let (index, _, store) = self.index(number);
        Ok(index.give_up_on(store, entry as u32)?)
    }

    pub(super) fn turn_to_passes(&mut self, number: usize) -> Result<(), Error> {
        self.index(number).0.turn_to_passes();
        Ok(())
    }

    #[inline]
    pub(super) fn has_edge(
        &mut self,
        table: usize,
        source: u64,
        target: u64,
        label: StoredLabel,
    ) -> Result<u64, Error> {
        let table = self
            .frame
            .aids
            .as_ref()
            .expect("only a fitted plan has tables")
            .tables[table];
        let (graph, ends) = (&mut *self.graph, [source, target].map(handle));
        let answer = graph
            .listeners
            .has_edge(&graph.store, &graph.labels, table, ends, label)?;
        Ok(answer.map_or_else(
            || {
                self.frame.interruption = Some(Interruption::Woken);
                Status::AGAIN.0
            },
            u64::from,
        ))
    }

    pub(super) fn announce_edge(&mut self, edge: u64, old: u64) -> Result<(), Error> {
        let graph = &mut *self.graph;
        Ok((graph.listeners).announce_to_edge_tests(
            &graph.store,
            &graph.labels,
            handle(edge),
            Word::from_bits(old),
        )?)
    }
}
