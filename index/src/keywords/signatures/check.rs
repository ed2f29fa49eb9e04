//! Verifies every list, signature and tree against the points file.

use wayside_storage::Result;

use super::{Inverted, Source};
use crate::view::View;

impl Inverted {
    pub(crate) fn check(&self, view: &View<'_>) -> Result<()> {
        let Self { trees, lists, signatures, cut_signatures, pairs } = self;
        let lacks_its_base = (signatures.is_some() && lists.is_none())
            || (signatures.is_none() && (cut_signatures.is_some() || pairs.is_some()));
        if lacks_its_base {
            return Err(view.inconsistent("the catalog lists signatures without what they stand on"));
        }
        if trees.is_none() && lists.is_none() {
            return Ok(());
        }
        let source = Source::read(view)?;
        trees.iter().try_for_each(|trees| trees.check(view, &source))?;
        pairs.iter().try_for_each(|pairs| pairs.check(view, &source))?;
        let Some(lists) = lists else { return Ok(()) };
        let cut = cut_signatures.as_ref().map(|cut| cut.check_cuts(view, &source).map(|bits| (&cut.signatures, bits)));
        let cut = cut.transpose()?;
        lists.0.check(view)?;
        signatures.iter().chain(cut.as_ref().map(|cut| cut.0)).try_for_each(|own| own.blocks.check(view))?;
        for word in source.words() {
            let list = source.list(word);
            lists.check_term(view, word, &list)?;
            if let Some(signatures) = signatures {
                signatures.check_term(view, word, &list, |entry| entry.site)?;
            }
            if let Some((signatures, bits)) = &cut {
                signatures.check_term(view, word, &list, |entry| bits[entry.place as usize])?;
            }
        }
        Ok(())
    }
}
