/// Writes a chainable setter for each listed field.
///
/// `name: T` stores the argument, `name: into T` converts it first, and `name: some T` converts it and wraps it in
/// `Some`.
macro_rules! setters {
    () => {};
    ($name:ident: into $type:ty, $($rest:tt)*) => {
        setters!(@one $name, $name: impl Into<$type>, $name.into());
        setters!($($rest)*);
    };
    ($name:ident: some $type:ty, $($rest:tt)*) => {
        setters!(@one $name, $name: impl Into<$type>, Some($name.into()));
        setters!($($rest)*);
    };
    ($name:ident: list $type:ty, $($rest:tt)*) => {
        setters!(
            @one $name,
            $name: impl IntoIterator<Item = impl Into<$type>>,
            $name.into_iter().map(Into::into).collect()
        );
        setters!($($rest)*);
    };
    ($name:ident: $type:ty, $($rest:tt)*) => {
        setters!(@one $name, $name: $type, $name);
        setters!($($rest)*);
    };
    (@one $name:ident, $argument:ident: $type:ty, $value:expr) => {
        #[doc = concat!("Sets [`", stringify!($name), "`](field@Self::", stringify!($name), ").")]
        #[must_use]
        pub fn $name(mut self, $argument: $type) -> Self {
            self.$name = $value;
            self
        }
    };
}

pub(crate) use setters;
