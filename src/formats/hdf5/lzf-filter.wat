;; h5py's LZF filter as a plugin for HDF5, for reading only. scripts/embed.js assembles it.
;; Emscripten's loader gives it 32 bytes of memory at $memoryBase, and one slot of the function table at $tableBase.
;; The plugin in h5wasm-plugins fails on variable-length strings, which every .h5ad has: it needs errno, which h5wasm lacks.
(module
  (import "env" "memory" (memory 0))
  (import "env" "__indirect_function_table" (table 0 funcref))
  (import "env" "__memory_base" (global $memoryBase i32))
  (import "env" "__table_base" (global $tableBase i32))
  (import "env" "malloc" (func $malloc (param i32) (result i32)))
  (import "env" "free" (func $free (param i32)))
  (elem (global.get $tableBase) $filter)

  ;; H5PL_TYPE_FILTER.
  (func (export "H5PLget_plugin_type") (result i32) (i32.const 0))

  ;; An H5Z_class2_t with its version, the filter's id, decoder_present and the function. The rest stays zero.
  (func (export "H5PLget_plugin_info") (result i32)
    (i32.store offset=0 (global.get $memoryBase) (i32.const 1))
    (i32.store offset=4 (global.get $memoryBase) (i32.const 32000))
    (i32.store offset=12 (global.get $memoryBase) (i32.const 1))
    (i32.store offset=28 (global.get $memoryBase) (global.get $tableBase))
    (global.get $memoryBase))

  ;; An H5Z_func_t: replaces the $length bytes at *$buffer by what they unpack to. Returns the new length, or 0 to fail.
  (func $filter (param $flags i32) (param $valueCount i32) (param $values i32)
      (param $length i32) (param $capacity i32) (param $buffer i32) (result i32)
    (local $packed i32) (local $unpacked i32) (local $size i32)
    (local.set $packed (i32.load (local.get $buffer)))
    (local.set $size (call $unpack (local.get $packed) (local.get $length) (i32.const 0)))
    (if (i32.eqz (local.get $size)) (then (return (i32.const 0))))
    (local.set $unpacked (call $malloc (local.get $size)))
    (if (i32.eqz (local.get $unpacked)) (then (return (i32.const 0))))
    (drop (call $unpack (local.get $packed) (local.get $length) (local.get $unpacked)))
    (call $free (local.get $packed))
    (i32.store (local.get $buffer) (local.get $unpacked))
    (i32.store (local.get $capacity) (local.get $size))
    (local.get $size))

  ;; Returns the unpacked size, or 0 for damaged data. With a $target of 0 it only checks and measures.
  ;; A control byte below 32 is followed by that many literal bytes and one more. In any other, the top 3 bits give the
  ;; length of a match less 2, where 7 adds the next byte, and the low 5 bits and one more byte give its distance less 1.
  (func $unpack (param $at i32) (param $length i32) (param $target i32) (result i32)
    (local $end i32) (local $size i32) (local $control i32) (local $count i32) (local $from i32) (local $to i32)
    (local.set $end (i32.add (local.get $at) (local.get $length)))
    (block $damaged
      (loop $next
        (if (i32.eq (local.get $at) (local.get $end)) (then (return (local.get $size))))
        (local.set $control (i32.load8_u (local.get $at)))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (local.set $to (i32.add (local.get $target) (local.get $size)))
        (if (i32.lt_u (local.get $control) (i32.const 32))
          (then
            (local.set $count (i32.add (local.get $control) (i32.const 1)))
            (local.set $from (local.get $at))
            (local.set $at (i32.add (local.get $at) (local.get $count))))
          (else
            (local.set $count (i32.add (i32.shr_u (local.get $control) (i32.const 5)) (i32.const 2)))
            (if (i32.eq (local.get $count) (i32.const 9))
              (then
                (local.set $count (i32.add (local.get $count) (i32.load8_u (local.get $at))))
                (local.set $at (i32.add (local.get $at) (i32.const 1)))))
            ;; For now $from holds the distance less 1.
            (local.set $from
              (i32.or (i32.shl (i32.and (local.get $control) (i32.const 31)) (i32.const 8)) (i32.load8_u (local.get $at))))
            (br_if $damaged (i32.ge_u (local.get $from) (local.get $size)))
            (local.set $from (i32.sub (i32.sub (local.get $to) (local.get $from)) (i32.const 1)))
            (local.set $at (i32.add (local.get $at) (i32.const 1)))))
        (br_if $damaged (i32.gt_u (local.get $at) (local.get $end)))
        (local.set $size (i32.add (local.get $size) (local.get $count)))
        (br_if $damaged (i32.lt_s (local.get $size) (i32.const 0)))
        (br_if $next (i32.eqz (local.get $target)))
        ;; Byte by byte, since a match may overlap its own copy.
        (loop $copy
          (i32.store8 (local.get $to) (i32.load8_u (local.get $from)))
          (local.set $to (i32.add (local.get $to) (i32.const 1)))
          (local.set $from (i32.add (local.get $from) (i32.const 1)))
          (br_if $copy (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
        (br $next)))
    (i32.const 0)))
