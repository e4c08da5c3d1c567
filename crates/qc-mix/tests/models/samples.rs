use proptest::collection::vec;
use proptest::prelude::*;
use qc_mix::{Backend, MAX_GROUPS, Runtime, SymbolInfo};

pub(crate) fn on(backend: Backend) -> Runtime<'static> {
    let mut runtime = Runtime::default();
    runtime.backend = backend;
    runtime
}

pub(crate) fn symbol(weight_class: u8) -> SymbolInfo {
    let mut info = SymbolInfo::default();
    info.weight_class = weight_class;
    info
}

pub(crate) fn alphabet() -> impl Strategy<Value = Vec<SymbolInfo>> {
    let info = (1..32_u8, 0..MAX_GROUPS, any::<[u8; 4]>()).prop_map(
        |(class, group, [shape, width, opens, flags])| {
            let mut info = symbol(class);
            (info.group, info.shape, info.width, info.opens) = (group, shape, width, opens);
            (info.line_breaks, info.closes, info.quotes) = (flags % 3, flags & 4 != 0, flags & 8 != 0);
            (info.stem, info.is_number) = (u32::from(flags >> 5), flags & 16 != 0);
            info
        },
    );
    vec(info, 1..400)
}

pub(crate) fn noise(len: usize, below: u32) -> Vec<u32> {
    let states = std::iter::successors(Some(1_u64), |state| {
        Some(state.wrapping_mul(6364136223846793005).wrapping_add(1))
    });
    states.map(|state| (state >> 33) as u32 % below).take(len).collect()
}
