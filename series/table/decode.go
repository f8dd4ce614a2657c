package table

import (
	"bytes"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// readAll reads a file that is within the limit. One of known size is refused unread.
func readAll(r io.Reader) ([]byte, error) {
	tooLarge := dataError("the file is larger than the limit of %d MB: split it", MaxBytes>>20)
	var data bytes.Buffer
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() > MaxBytes {
			return nil, tooLarge
		} else if err == nil {
			data = *bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead)) // Grow would write to it all
		}
	}
	// Looking at the start first refuses an endless stream of binary data at once.
	if _, err := data.ReadFrom(io.LimitReader(r, 4096)); err != nil {
		return nil, err
	}
	if err := checkText(data.Bytes()); err != nil {
		return nil, err
	}
	if _, err := data.ReadFrom(io.LimitReader(r, MaxBytes+1-int64(data.Len()))); err != nil {
		return nil, err
	}
	if data.Len() > MaxBytes {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}

// checkText refuses a file whose start shows that it is not text.
func checkText(start []byte) error {
	switch {
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return dataError("the file is a spreadsheet or an archive: save the series as CSV")
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		return dataError("the file is compressed: pipe it through gunzip, and give - as the file")
	case bytes.Contains(start, make([]byte, 8)):
		return dataError("the file is not text: save the series as CSV")
	}
	return nil
}

// detect returns the encoding of data, or nil for UTF-8.
func detect(data []byte) encoding.Encoding {
	var zeros [2]int // at even and odd positions
	start := data[:min(len(data), 4096)]
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch prefix := string(data[:min(len(data), 4)]); {
	case prefix == "\xff\xfe\x00\x00" || prefix == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(prefix, "\xff\xfe") || 4*zeros[1] > len(start):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(prefix, "\xfe\xff") || 4*zeros[0] > len(start):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		// Digits are the same in every legacy code page, so a wrong guess can garble
		// only names, which --encoding then mends.
		return charmap.Windows1252
	}
	return nil
}

// decode returns the text of a file, with every line ended by \n.
func decode(r io.Reader, enc encoding.Encoding) (string, error) {
	data, err := readAll(r)
	if err != nil {
		return "", err
	}
	if enc == nil {
		enc = detect(data)
	}
	if enc != nil {
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", dataError("the text cannot be decoded: name its encoding with --encoding: %v", err)
		}
	}
	// Nothing writes to data again, so a large file need not be copied.
	text := strings.TrimRight(unsafe.String(unsafe.SliceData(data), len(data)), "\x1a\x00")
	// Byte-order marks also turn up inside, where files were joined.
	for _, pair := range [][2]string{{"\ufeff", ""}, {"\u200b", ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"\u0085", "\n"}, {"\u2028", "\n"}} {
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	if i := strings.IndexByte(text, 0); i >= 0 {
		return "", errorAt(1+strings.Count(text[:i], "\n"), "there is a zero byte, so the file is not text: save it as CSV, or name its --encoding")
	}
	return text, nil
}
