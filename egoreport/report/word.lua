-- Carries the report's classes over to Word, which has no CSS.

-- Patterns follow the locale. In Windows's and macOS's, %s matches a byte inside some characters.
os.setlocale("C")

local function has(element, class)
  return element.attr.classes:includes(class)
end

local function styled(name, blocks)
  return pandoc.Div(blocks, { ["custom-style"] = name })
end

local function rows_of(tbl)
  local rows = pandoc.List()
  rows:extend(tbl.head.rows)
  for _, body in ipairs(tbl.bodies) do
    rows:extend(body.head)
    rows:extend(body.body)
  end
  return rows
end

local function longest_word(text)
  local longest = 0
  for word in text:gmatch("%S+") do
    longest = math.max(longest, utf8.len(word))
  end
  return longest
end

-- Shares the page among the columns by the length of their text.
local function set_widths(tbl)
  local widths, total = {}, 0
  for number, row in ipairs(rows_of(tbl)) do
    if #row.cells == #tbl.colspecs then
      for column, cell in ipairs(row.cells) do
        local text = pandoc.utils.stringify(cell.contents)
        local length = longest_word(text) * 1.15
        if number > #tbl.head.rows then
          length = math.max(length, math.min(utf8.len(text), 42))
        end
        widths[column] = math.max(widths[column] or 2, length + 1.5)
      end
    end
  end
  for column = 1, #tbl.colspecs do
    total = total + (widths[column] or 2)
  end
  for column = 1, #tbl.colspecs do
    tbl.colspecs[column] = { pandoc.AlignDefault, (widths[column] or 2) / total }
  end
end

function Table(tbl)
  set_widths(tbl)
  local style = has(tbl, "grid") and "Grid Text" or "Table Text"
  for _, row in ipairs(rows_of(tbl)) do
    for _, cell in ipairs(row.cells) do
      if has(cell, "n") then
        cell.alignment = pandoc.AlignRight
      elseif has(cell, "group") then
        cell.alignment = pandoc.AlignCenter
      end
      local content = pandoc.utils.blocks_to_inlines(cell.contents)
      cell.contents = { styled(style, { pandoc.Para(#content > 0 and content or "\u{a0}") }) }
    end
  end
  return tbl
end

function Image(image)
  local style = ";" .. (image.attributes.style or "")
  image.attributes.width = style:match(";%s*width:%s*([%d.]+[%a%%]+)") or image.attributes.width
  return image
end

function Div(div)
  if has(div, "end-of-page-one") then
    return pandoc.RawBlock("openxml", '<w:p><w:r><w:br w:type="page"/></w:r></w:p>')
  elseif has(div, "not-in-word") then
    return {}
  end
  for class, style in pairs({ note = "Note", byline = "Subtitle", caution = "Block Text" }) do
    if has(div, class) then
      return styled(style, div.content:walk({ Plain = function(p) return pandoc.Para(p.content) end }))
    end
  end
end

-- The document's title is already set from its metadata, so sections move up a level.
function Header(header)
  if header.level == 1 then
    return {}
  end
  header.level = header.level - 1
  return header
end

function Meta(meta)
  return { title = meta.title, lang = meta.lang }
end

-- A link to something that Word does not show, or cannot mark, becomes plain text.
function Pandoc(document)
  local marked = {}
  local function mark(element)
    marked["#" .. element.identifier] = true
  end
  document:walk({ Header = mark, Div = mark, Span = mark, Figure = mark, Table = mark })
  return document:walk({
    Link = function(link)
      if link.target:sub(1, 1) == "#" and not marked[link.target] then
        return link.content
      end
    end,
  })
end
