//! A Java stream as a Rust one.

use std::io::{self, Read, Seek, SeekFrom, Write};

use jni::objects::{GlobalRef, JByteArray, JObject, JValue};
use jni::{JNIEnv, JavaVM};

/// The most bytes that cross in one call.
const BUFFER_BYTES: usize = 256 << 10;

/// An object of the Java class `Channel`. Its methods keep their exceptions for the caller in Java, and return less than 0.
pub(crate) struct Channel {
    machine: JavaVM,
    object: GlobalRef,
    buffer: GlobalRef,
    position: u64,
}

impl Channel {
    pub(crate) fn new(env: &mut JNIEnv<'_>, object: &JObject<'_>) -> io::Result<Self> {
        let new = || {
            let buffer = env.new_global_ref(env.new_byte_array(BUFFER_BYTES as i32)?)?;
            Ok::<_, jni::errors::Error>(Self {
                machine: env.get_java_vm()?,
                object: env.new_global_ref(object)?,
                buffer,
                position: 0,
            })
        };
        new().map_err(io::Error::other)
    }

    /// Streams have one thread, so this is the one that called from Java.
    fn env(&self) -> io::Result<JNIEnv<'_>> {
        self.machine.get_env().map_err(io::Error::other)
    }

    fn call(&self, method: &str, signature: &str, arguments: &[JValue<'_, '_>]) -> io::Result<u64> {
        let result =
            self.env()?.call_method(&self.object, method, signature, arguments).and_then(|result| result.j());
        result
            .map_err(io::Error::other)?
            .try_into()
            .map_err(|_| io::Error::other("the underlying stream failed"))
    }

    fn transfer(&self, method: &str, len: usize) -> io::Result<usize> {
        let arguments = [
            JValue::Long(self.position as i64),
            JValue::Object(self.buffer.as_obj()),
            JValue::Int(len as i32),
        ];
        Ok(len.min(self.call(method, "(J[BI)J", &arguments)? as usize))
    }

    fn array(&self) -> &JByteArray<'static> {
        self.buffer.as_obj().into()
    }
}

impl Read for Channel {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.transfer("read", buffer.len().min(BUFFER_BYTES))?;
        self.env()?
            .get_byte_array_region(self.array(), 0, bytemuck::cast_slice_mut(&mut buffer[..len]))
            .map_err(io::Error::other)?;
        self.position += len as u64;
        Ok(len)
    }
}

impl Write for Channel {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let data = &data[..data.len().min(BUFFER_BYTES)];
        self.env()?
            .set_byte_array_region(self.array(), 0, bytemuck::cast_slice(data))
            .map_err(io::Error::other)?;
        self.transfer("write", data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Channel {
    /// The Java side moves when it next reads.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.call("length", "()J", &[])?.checked_add_signed(distance),
        };
        self.position =
            position.filter(|&position| position <= i64::MAX as u64).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
