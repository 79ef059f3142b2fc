--- End-to-end tests of the plugin. Usage: nvim --clean -l run.lua [PART OF A TEST'S NAME]
local harness = dofile(vim.fs.joinpath(vim.fs.dirname(arg[0]), "harness.lua"))
local test = harness.test

local RESULTS = "grammar://results"
local ERROR_TEXTS = [[vim.tbl_map(function(diagnostic)
  return vim.api.nvim_buf_get_text(
    0, diagnostic.lnum, diagnostic.col, diagnostic.end_lnum, diagnostic.end_col, {}
  )[1]
end, vim.diagnostic.get(0, { severity = "ERROR" }))]]
local QUICKFIX = "vim.tbl_map(function(item) return item.text end, vim.fn.getqflist())"

local scenarios = vim.json.decode(vim.fn.readblob(harness.FIXTURES .. "/scenarios.json"))
for _, scenario in ipairs(scenarios) do
  test("editing, running and testing " .. scenario.name, function(editor)
    local original = editor:read(scenario.grammar)
    editor:open(scenario.grammar)

    editor:replace(scenario.valid, scenario.misspelled)
    editor:expect(ERROR_TEXTS, { scenario.marked })
    editor:expect(
      "vim.diagnostic.get(0, { severity = 'ERROR' })[1].message",
      scenario.message,
      true
    )

    editor:replace(scenario.misspelled, scenario.partial)
    editor:type("<Cmd>set completeopt=menuone,noinsert<CR><C-x><C-o>")
    editor:expect("vim.tbl_get(vim.fn.complete_info(), 'items', 1, 'word')", scenario.completion)
    editor:type("<C-y>")
    editor:expect("vim.fn.getline('.')", scenario.valid, true)
    editor:expect(ERROR_TEXTS, {})

    editor:command("Grammar run " .. scenario.sentence)
    editor:expect_text(RESULTS, scenario.result)

    editor:replace(scenario.working, scenario.broken)
    editor:command("Grammar test")
    editor:expect(QUICKFIX .. "[1] or ''", scenario.failing .. ": ", true)
    editor:expect("vim.fn.bufname(vim.fn.getqflist()[1].bufnr)", scenario.suite, true)
    editor:replace(scenario.broken, scenario.working)
    editor:command("Grammar test")
    editor:expect_message("passed, 0 failed")
    editor:expect(QUICKFIX, {})

    editor:command("write")
    editor:expect("vim.bo.modified", false)
    assert(editor:read(scenario.grammar) == original, "saving must keep the encoding")
  end)
end

test("code lenses and inlay hints are enabled", function(editor)
  editor:open("clause.gtest")
  local hints = "vim.lsp.inlay_hint.get({ bufnr = 0 })"
  editor:expect(("vim.inspect(%s)"):format(hints), "✓ accepted '(CLAUSE Zoé sleep)'", true)
  editor:expect("#vim.lsp.codelens.get(0)", 2)
  editor:lua("vim.ui.select = function(items, _, choose) choose(items[1]) end")
  editor:command("lua vim.lsp.codelens.run()")
  editor:expect_text(RESULTS, "✗ cats sleeps  rejected")
end)

test("the results update when the playground or the grammar changes", function(editor)
  editor:open("clause.scsl")
  editor:command("Grammar playground")
  editor:expect_text(
    RESULTS,
    "✓ Zoé sleeps  accepted, 1 tree\n  CLAUSE\n  ├─ Zoé [cat(noun),"
  )
  editor:type("Ococa sleeps<Esc>")
  editor:expect_text(RESULTS, "✗ coca sleeps  rejected, unknown: coca")
  editor:type("ocats sleeps<Esc>")
  editor:expect_text(
    RESULTS,
    "✗ cats sleeps  rejected\n  clause.scsl:16: clause: num(.1) is {plural}"
  )

  editor:type("<C-w>h")
  editor:replace('"Zoé"', '"coca')
  editor:expect_text(RESULTS, "clause.scsl:8")
  editor:type('"')
  editor:expect_text(RESULTS, "✓ coca sleeps")
end)

test("the results still update after a run is cancelled", function(editor)
  editor:open("clause.scsl")
  editor:command("lua vim.cmd('Grammar run cats sleep') vim.cmd('Grammar cancel')")
  editor:replace('CLAUSE" &', 'PHRASE" &')
  editor:expect_text(RESULTS, "PHRASE")
end)

test("a concordance entry jumps to the match in the corpus", function(editor)
  editor:open("date.graph.xml")
  editor:command("Grammar concordance diary.txt")
  editor:expect_message("2 matches")
  editor:expect(QUICKFIX .. "[1]", "café opened on «21 June 2021», in the rain.", true)
  editor:command("cfirst")
  editor:expect("vim.fn.getline('.'):sub(vim.fn.col('.'))", "21 June 2021, in the rain.")
end)

test("a concordance follows edits, takes choices and is exported", function(editor)
  local matches = "vim.tbl_map(function(text) return text:sub(1, 1) .. text:match('«(.*)»') end, "
    .. QUICKFIX
    .. ")"
  editor:open("date.graph.xml")
  editor:command("Grammar export none.tsv")
  editor:expect_message("there is no concordance")
  editor:command("Grammar concordance diary.txt match=all sort=left")
  -- Each digit is a token, so a match can also start at the 1 of 21.
  editor:expect(matches, { " 1 June", " 1 June 2021", " 3 May", " 21 June", " 21 June 2021" })
  editor:command("Grammar concordance match=longest output=replace sort=text")
  editor:expect(QUICKFIX .. "[1]", "→ [DATE ]", true)

  editor:replace("year close", "close")
  editor:expect(matches, { "+21 June", "-21 June 2021", " 3 May" })
  editor:expect_message("2 matches, 1 gained, 1 lost")
  editor:command("Grammar concordance show=changes")
  editor:expect(matches, { "+21 June", "-21 June 2021" })
  editor:command("Grammar export changes.tsv")
  editor:expect_message("wrote")
  assert(editor:read("changes.tsv"):find("\t21 June 2021\t.*\tlost"), "the lost match is exported")

  editor:command("Grammar concordance match=some")
  editor:expect_message("'match' must be longest, shortest or all")
  editor:command("Grammar baseline")
  editor:expect(matches, {})
end)

test("vim.lsp.enable() starts no second client, and > closes a tag", function(editor)
  editor:lua("vim.lsp.enable('grammar-ls')")
  editor:command("edit pom.xml")
  editor:open("clause.scsl")
  editor:open("month.graph.xml")
  editor:type("/April<CR>o<lt>sequence>")
  editor:expect("vim.trim(vim.fn.getline('.'))", "<sequence></sequence>")
  editor:type("<lt>word>")
  editor:expect("vim.trim(vim.fn.getline('.'))", "<sequence><word></word></sequence>")
  editor:type("July")
  editor:command("Grammar run July")
  editor:expect_text(RESULTS, "✓ July")
  editor:expect("#vim.lsp.get_clients({ _uninitialized = true })", 1)
  editor:expect("#vim.lsp.get_clients({ bufnr = vim.fn.bufnr('pom.xml') })", 0)
end)

test("gq formats a range of a grammar, and still wraps a text", function(editor)
  editor:write("grammar-ls.toml", "")
  editor:write("cramped.scsl", "LABEL  a=STRING\nLABEL  b=STRING\n")
  editor:open("cramped.scsl")
  editor:expect("vim.bo.formatexpr ~= ''", true)
  editor:type("Ggqq")
  editor:expect("vim.fn.getline(1, '$')", { "LABEL  a=STRING", "LABEL b = STRING" })
  editor:open("diary.txt")
  editor:command("set textwidth=20")
  editor:type("gggqq")
  editor:expect("vim.fn.getline(1)", "Nothing happened for")
end)

test("commands create, compile and convert a grammar, and generate sentences", function(editor)
  editor:command("Grammar new grf hello")
  editor:expect("{ vim.fn.expand('%:t'), vim.bo.filetype }", { "hello.grf", "grf" })
  editor:command("Grammar compile")
  editor:expect_message("states: ")
  editor:command("Grammar convert pom.xml")
  editor:expect_message("pom.xml exists")
  editor:command("Grammar convert hello.xml")
  editor:expect_text("hello.xml", "<graph")
  editor:command("Grammar analyze hello")
  editor:expect_message("cannot analyse words")

  editor:open("clause.scsl")
  editor:command("Grammar generate (CLAUSE Zoé sleep)")
  editor:expect_text(RESULTS, "Zoé sleeps")
end)

test("commands explain and draw a sentence, and compare a grammar with HEAD", function(editor)
  editor:command(
    "call system('git init && git add . && git -c user.name=a -c user.email=a commit -m a')"
  )
  editor:open("clause.gtest")
  editor:type("G")
  editor:command("Grammar explain")
  editor:expect_message("cats sleeps: rejected")
  editor:command("cfirst")
  editor:expect("vim.fn.getline('.')", "num(.1) = num(.2)", true)

  editor:command("Grammar draw cats sleep")
  editor:expect_text(RESULTS, "CLAUSE")
  editor:lua("vim.ui.open = function(path) _G.opened = vim.fn.readfile(path)[1] end")
  editor:command("Grammar picture cats sleep")
  editor:expect("opened or ''", "<svg", true)

  editor:open("saison.grf")
  editor:command("Grammar generate")
  editor:expect_text(RESULTS, "4 sentences")
  editor:replace("début", "milieu")
  editor:command("Grammar diff")
  editor:expect_text(RESULTS, "HEAD ✗ milieu août  rejected\nnow  ✓ milieu août")
end)

test(":Grammar has completion, error messages, help and a health check", function(editor)
  for line, expected in pairs({
    ["Grammar co"] = { "compile", "concordance", "convert" },
    ["Grammar new s"] = { "scsl" },
    ["Grammar concordance di"] = { "diary.txt" },
    ["Grammar concordance diary.txt match=s"] = { "match=shortest" },
  }) do
    editor:expect(("vim.fn.getcompletion(%q, 'cmdline')"):format(line), expected)
  end
  editor:command("Grammar rnu")
  editor:expect_message("'rnu' is not one of")
  editor:command("Grammar test")
  editor:expect_message("open a grammar")

  editor:command("help :Grammar-playground")
  editor:expect("vim.fn.expand('%:t')", "grammar-ls.txt")
  editor:command("checkhealth grammar-ls")
  editor:expect_text("%", "OK grammar-ls, version")
end)

test("each file type has syntax highlighting", function(editor)
  editor:write("words.dic", "cats,cat.N+Anl:p\n")
  editor:write("main.csc", '"mois.fst2" Merge Enabled * 0\n"saison.fst2" Merge Disabled 1 0\n')
  for name, groups in pairs({
    ["main.csc"] = { mois = "cassysGraph", Merge = "cassysMode", saison = "cassysDisabled" },
    ["clause.scsl"] = { CHART = "scslKeyword", [".0"] = "scslDesignator", ["Zoé"] = "scslString" },
    ["clause.gtest"] = { grammar = "gtestKey", CLAUSE = "gtestResult", ["cats sleep"] = "" },
    ["saison.grf"] = { [":mois"] = "grfCall", SAISON = "grfOutput", fin = "grfBox" },
    ["words.dic"] = { ["+Anl"] = "delaCode", [":p"] = "delaInflection" },
  }) do
    editor:open(name)
    for text, group in pairs(groups) do
      editor:lua("vim.fn.cursor(1, 1); assert(vim.fn.search('\\\\C\\\\V' .. ..., 'c') > 0)", text)
      editor:expect(
        "vim.fn.synIDattr(vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1), 'name')",
        group
      )
    end
  end
end)

test("UTF-16 is detected without a byte-order mark", function(editor)
  editor:write("bare.grf", editor:read("saison.grf"):sub(3))
  editor:open("bare.grf")
  editor:expect_text("%", "début+fin")
  editor:command("Grammar run fin août")
  editor:expect_text(RESULTS, "✓ fin août")
end)

test("unrelated files do not start the server", function(editor)
  editor:write("hunspell.dic", "1\ncat/S\n")
  editor:write("relax.xml", '<grammar xmlns="http://relaxng.org/ns/structure/1.0"/>\n')
  for _, name in ipairs({ "pom.xml", "relax.xml", "hunspell.dic", "diary.txt" }) do
    editor:command("edit " .. name)
    editor:expect("vim.fn.expand('%')", name)
    editor:expect("require('grammar-ls.server').client() == nil", true)
  end
end)

test("a missing or crashed server is reported, and can be restarted", function(editor)
  editor:command("edit clause.scsl")
  editor:expect_message("grammar-ls was not found. Run `pipx install .`")
  editor:command("checkhealth grammar-ls")
  editor:expect_text("%", "ERROR grammar-ls was not found")
  editor:command("tabclose")

  local wrapper = { "sh", "-c", 'echo $$ >pid; exec "$0" serve', vim.fn.exepath("grammar-ls") }
  editor:lua("vim.lsp.config('grammar-ls', { cmd = ... })", wrapper)
  editor:command("Grammar restart")
  for _, message in ipairs({ "was restarted", "was restarted", "keeps crashing" }) do
    editor:command("Grammar test")
    editor:expect_message("3 passed")
    vim.uv.kill(tonumber(editor:read("pid")), "sigterm")
    editor:expect_message(message)
  end
  editor:command("Grammar restart")
  editor:replace("= verb", "= vreb")
  editor:expect(ERROR_TEXTS, { "vreb" })
end, { PATH = "/usr/bin:/bin" })

harness.finish()
