#pragma once

// A worker that is terminated in mid-call cannot take an exception, and must not abort the process.
#ifndef NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS
#define NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS
#endif
#include <napi.h>

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <vector>

namespace quasipath {

// Reads an object's fields by type and range. Arrays are copied, so that nothing JavaScript does
// afterwards can undo a check.
class Fields {
 public:
  explicit Fields(Napi::Value value) {
    if (!value.IsObject()) throw std::invalid_argument("an object");
    object_ = value.As<Napi::Object>();
  }

  bool has(const char* name) const { return !object_.Get(name).IsUndefined(); }
  Fields object(const char* name) const { return Fields(object_.Get(name)); }

  bool flag(const char* name) const {
    const Napi::Value value = object_.Get(name);
    if (!value.IsBoolean()) refuse(name, "true or false");
    return value.As<Napi::Boolean>();
  }

  int64_t integer(const char* name, int64_t least, int64_t most) const {
    const Napi::Value value = object_.Get(name);
    const double number = value.IsNumber() ? value.As<Napi::Number>().DoubleValue() : NAN;
    if (!isWhole(number, least, most)) refuse(name, "a whole number in range");
    return static_cast<int64_t>(number);
  }

  // The position of the field's text among the names.
  template <class Enum = int>
  Enum choice(const char* name, std::initializer_list<const char*> names) const {
    const Napi::Value value = object_.Get(name);
    const std::string text = value.IsString() ? value.As<Napi::String>().Utf8Value() : "";
    int position = 0;
    for (const char* candidate : names) {
      if (text == candidate) return static_cast<Enum>(position);
      position++;
    }
    refuse(name, "a known name");
  }

  std::vector<double> doubles(const char* name) const {
    return array<double>(name, napi_float64_array);
  }
  std::vector<int32_t> integers(const char* name) const {
    return array<int32_t>(name, napi_int32_array);
  }
  std::vector<uint32_t> words(const char* name) const {
    return array<uint32_t>(name, napi_uint32_array);
  }

  std::vector<Fields> objects(const char* name, uint32_t most) const {
    const Napi::Value value = object_.Get(name);
    if (!value.IsArray() || value.As<Napi::Array>().Length() > most) refuse(name, "a short array");
    const Napi::Array array = value.As<Napi::Array>();
    std::vector<Fields> items;
    for (uint32_t i = 0, length = array.Length(); i < length; i++) items.emplace_back(array.Get(i));
    return items;
  }

  static bool isWhole(double number, int64_t least, int64_t most) {
    return number >= least && number <= most && number == std::floor(number);
  }

 private:
  [[noreturn]] static void refuse(const char* name, const char* expected) {
    throw std::invalid_argument(std::string(expected) + " for " + name);
  }

  template <class T>
  std::vector<T> array(const char* name, napi_typedarray_type type) const {
    const Napi::Value value = object_.Get(name);
    if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != type) {
      refuse(name, "a typed array of the right kind");
    }
    const auto typed = value.As<Napi::TypedArrayOf<T>>();
    return std::vector<T>(typed.Data(), typed.Data() + typed.ElementLength());
  }

  Napi::Object object_;
};

}  // namespace quasipath
