@echo off
rem Double-click to install xlrel for this user. It needs no administrator rights.
setlocal
title Set up xlrel
if not exist "%~dp0run.py" goto packed

call :find_python
if defined XLREL_PYTHON goto install
echo xlrel needs a 64-bit (x64) Python 3.11 or later from python.org, and none was found.
choice /m "Install Python 3.12 for this user now"
if errorlevel 2 goto no_python
winget install --exact --id Python.Python.3.12 --architecture x64 --scope user --source winget
call :find_python
if not defined XLREL_PYTHON goto no_python

:install
%XLREL_PYTHON% "%~dp0run.py" setup
rem A crash gives a negative code, which "if errorlevel 1" would take for success.
if not "%errorlevel%"=="0" goto failed
echo.
echo xlrel is ready. Its templates are in your Documents, in "xlrel templates".
pause
exit /b 0

:find_python
set "XLREL_PYTHON="
call :try py -3
call :try python
for %%v in (314 313 312 311) do call :try "%LOCALAPPDATA%\Programs\Python\Python%%v\python.exe"
for %%v in (314 313 312 311) do call :try "%ProgramFiles%\Python%%v\python.exe"
exit /b 0

:try
if defined XLREL_PYTHON exit /b 0
%* "%~dp0run.py" suits 2>nul
if "%errorlevel%"=="0" set XLREL_PYTHON=%*
exit /b 0

:packed
echo This file is still inside the ZIP. Right-click the ZIP, choose Extract All, and try there.
goto failed

:no_python
echo Install Python from python.org, or ask IT to. Then double-click this file again.

:failed
echo.
echo The set-up is not complete. The lines above say why.
pause
exit /b 1
