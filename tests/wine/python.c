/* python.exe, for the base installation and for every virtual environment made from it. */
#include <windows.h>

typedef int (*Main)(int, wchar_t **);

int wmain(int count, wchar_t **words) {
    const wchar_t *in_order[] = {
        L"C:\\Python311\\ucrtbase.dll",
        L"C:\\Python311\\vcruntime140.dll",
        L"C:\\Python311\\python311.dll",
    };
    HMODULE last = NULL;
    for (int i = 0; i < 3; i++)
        if (!(last = LoadLibraryW(in_order[i])))
            return 103;
    return ((Main)GetProcAddress(last, "Py_Main"))(count, words);
}
