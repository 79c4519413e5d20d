"""Jupyter's own checks of a kernel. conformance.test.ts runs them."""

import unittest

import jupyter_kernel_test as reference

NOT_APPLICABLE = {
    "test_execute_stderr": "nbgrader gives no marks to a cell that writes to stderr, so none does",
    "test_execute_result": "nbgrader reads an execute_result as a score, so views are display_data",
    "test_pager": "help is shown under the cell",
    "test_clear_output": "no cell clears its output",
}


class Kernel(reference.KernelTests):
    kernel_name = "corebook"
    language_name = "assembly"
    file_extension = ".s"
    code_hello_world = 'ldr r0, =text\nswi 0x02\ntext: .asciz "hello, world\\n"'
    code_generate_error = "mov r0,"
    code_display_data = [{"code": "mov r0, #1", "mime": "text/html"}, {"code": "%regs", "mime": "text/plain"}]
    code_inspect_sample = "ldr"
    completion_samples = [{"text": "%expe", "matches": ["%expect"]}]
    complete_code_samples = ["mov r0, #1", "%regs"]
    incomplete_code_samples = [".macro twice\nnop", "/* a comment"]
    # The history test takes its cells from here.
    code_execute_result = [{"code": "mov r3, #6"}, {"code": "add r3, r3, #7"}]
    code_history_pattern = "add r?, *7"
    supported_history_operations = ("tail", "range", "search")


class Welcome(reference.IopubWelcomeTests):
    kernel_name = "corebook"
    support_iopub_welcome = True


for name in NOT_APPLICABLE:
    setattr(Kernel, name, None)

if __name__ == "__main__":
    unittest.main(verbosity=2)
