// `tsc --strict` on the scripts named. The command itself would also check the exempt ones that
// they import.
import ts from "typescript"

const scripts = process.argv.slice(2)
const program = ts.createProgram([...scripts, `${import.meta.dirname}/globals.d.ts`], {
  allowJs: true,
  checkJs: true,
  strict: true,
  noEmit: true,
  types: [],
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ES2022,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force, // so that no script sees another's names unasked
})
const problems = scripts.flatMap((name) =>
  ts.getPreEmitDiagnostics(program, program.getSourceFile(name)),
)
process.stdout.write(ts.formatDiagnostics(problems, ts.createCompilerHost({})))
console.log(`Type-checked ${scripts.length} scripts: ${problems.length} errors.`)
process.exitCode = problems.length ? 1 : 0
